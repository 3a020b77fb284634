import type { CommandLevel, CycleLog } from "../bus/cycles.js";
import type { TimingLimits } from "../bus/timing.js";
import type { Bus } from "../bus/wiring.js";
import type { Picture } from "./picture.js";

/** The settings that put a picture upright on the whole glass of a page-mode module. */
export interface Upright {
  readonly columnsReversed: boolean;
  readonly rowsReversed: boolean;
  readonly startLine: number;
  readonly firstColumn: number;
}

export interface Drive {
  /** 9 for a bias of 1/9. */
  readonly bias: number;
  /** The voltages at which the glass looks right, at that bias. */
  readonly minVolts: number;
  readonly maxVolts: number;
  /** Above this the module may be damaged. */
  readonly limitVolts?: number;
}

/** Choices where the datasheets disagree or are silent, and what the module fixes in hardware. */
export interface ChipOptions {
  /** What the column counter does after the last column. */
  readonly columnEnd?: "stop" | "wrap";
  /** Where a data write goes when it comes between the two bytes of a command. */
  readonly interruptedOperand?: "operand" | "ram";
  /** Set by external resistors, which makes the ratio command do nothing. */
  readonly fixedRatio?: number;
  /** Display memory that is fitted, a power of two. */
  readonly memoryBytes?: number;
}

/** What a chip needs to know about the module around it. */
export interface Glass {
  readonly width: number;
  readonly height: number;
  readonly upright?: Upright;
  /** Rows that the chip is strapped to scan: 64 for a duty of 1/65. */
  readonly scannedRows?: number;
  readonly dual?: boolean;
  readonly drive?: Drive;
  readonly oscHz?: number;
}

/** Flags that `Emulator.step` returns. */
export const CONTINUES = 1;
/** The cycle wrote memory at `Emulator.address`. */
export const WROTE = 2;
export const CHANGED = 4;
/** The cycle belongs to a group of instructions, such as read-modify-write up to END. */
export const IN_GROUP = 8;
export const OPENS_GROUP = 16;

export interface Annotation {
  readonly name: string;
  readonly detail: string;
  /** The cycles are one of a kind with their neighbours, and can be listed one by one. */
  readonly isRun?: boolean;
  /** What each byte of a long parameter list meant. */
  readonly parameters?: readonly string[];
}

export interface RegisterView {
  readonly name: string;
  readonly value: string;
  /** Nothing in the capture set it: the value is an assumption, or unknown. */
  readonly assumed: boolean;
  /** An address counter, which says where a driver stopped rather than how it set the chip up. */
  readonly isCounter?: boolean;
}

/** How dark driven and undriven dots look, from 0 to 1. */
export interface Contrast {
  readonly lit: number;
  readonly clear: number;
}

export interface ScanOptions {
  /** The moment to draw flashing things at. Without it they are in their lit phase. */
  readonly flashNs?: number;
  /** Bit n hides layer n + 1. */
  readonly hiddenLayers?: number;
  /** One byte an address; dots that show a non-zero entry get the MARKED flag. */
  readonly marked?: Uint8Array;
}

export interface DotSource {
  readonly address: number;
  /** 0 for D0. */
  readonly bit: number;
  readonly description: string;
}

/** A stretch of display memory with a purpose. */
export interface MemoryRegion {
  readonly name: string;
  readonly start: number;
  readonly length: number;
  readonly visible: boolean;
}

/** How to read a chip's status and all of its memory, and leave it as it was. */
export interface ReadBackPlan {
  readonly words: readonly number[];
  /** For each read among the words, the address that it gives, or -1. */
  readonly addresses: readonly number[];
  /** The bits of an address that exist. */
  bitsAt(address: number): number;
  restore(reads: Uint8Array): number[];
}

/** Something irregular that the chip met. The rules turn these into findings. */
export type IncidentListener = (code: string, detail: number) => void;

export interface Emulator {
  readonly memory: Uint8Array;
  /** Non-zero for each address whose content is known. */
  readonly written: Uint8Array;
  /** The address of the last memory write. */
  readonly address: number;
  onIncident: IncidentListener | undefined;

  step(word: number): number;
  /** A pulse on RES. */
  reset(): void;
  /** Cycles were lost, so nothing is known any more. */
  forget(): void;
  /** The copy reports no incidents. */
  clone(): Emulator;
  /** The byte that the chip would drive for a status or data read now, or -1 if that is not known. */
  answer(kind: number): number;

  /** Runs the cycles of one instruction and says what they meant in the state they met. */
  explain(words: Uint16Array, glass: Glass): Annotation;
  registers(glass: Glass): RegisterView[];
  /** Why the glass shows no picture whatever memory holds. */
  obstacle(): string | undefined;
  contrast(glass: Glass): Contrast;
  scan(glass: Glass, options?: ScanOptions): Picture;
  scanMemory(glass: Glass, options?: ScanOptions): Picture;
  dotSources(glass: Glass, view: "glass" | "ram", x: number, y: number): DotSource[];
  /** The addresses that a user means by a text, or how to write one. */
  addressesOf(text: string): number[] | string;
  /** The glass that the traffic so far seems to be meant for. */
  inferGlass(): Glass;
  /** The cycles that bring a chip from reset to these settings. */
  setUpWords(): number[];
  /** The value of each setting that one script word changes, by that word. */
  controls(): Record<string, number>;
  /** The plan, or why the chip cannot be read in this state. */
  planReadBack(): ReadBackPlan | string;
  /** What about the present state could damage the module. */
  hazard?(glass: Glass): string | undefined;
  /** For chips that arrange their own memory. */
  memoryMap?(glass: Glass): MemoryRegion[];
  /** For chips that combine layers. */
  layerNames?(): string[];
  flashes?(): boolean;
}

export interface Parameter {
  readonly name: string;
  /** A number from 0 to this, or one of these words, which stand for their index. */
  readonly values: number | readonly string[];
}

/** An instruction as the script language spells it. */
export interface Mnemonic {
  readonly word: string;
  readonly help: string;
  readonly parameters: readonly Parameter[];
  /** How many parameters must be given; all of them when left out. */
  readonly required?: number;
  /** The last parameter may be repeated. */
  readonly repeats?: boolean;
  encode(values: readonly number[]): number[];
}

/** The cycles that a correct driver sends. */
export interface Driver {
  /** Everything between reset and the first picture. */
  setUp(glass: Glass): number[];
  switchOn(glass: Glass): number[];
  /** Puts a picture upright on the glass; given the previous one, only what differs. */
  draw(glass: Glass, picture: Picture, previous?: Picture): number[];
}

export interface Supply {
  readonly vdd: number;
  readonly oscHz?: number;
}

export interface Chip {
  readonly id: string;
  readonly name: string;
  readonly aliases: readonly string[];
  readonly family: string;
  readonly buses: readonly Bus[];
  readonly commandLevel: CommandLevel;
  readonly defaultVdd: number;
  /** For a chip whose frame rate and bus timing depend on an outside oscillator. */
  readonly crystal?: { readonly usualHz: number; readonly fastestHz: number };
  readonly driver: Driver;
  readonly mnemonics: readonly Mnemonic[];
  /** The name of the instruction that a command byte begins, or undefined if it begins none. */
  instructionName(opcode: number): string | undefined;
  /** Whether a command only says where the next bytes go. */
  isAddressing(opcode: number): boolean;
  /** Whether the bytes that follow a command in its instruction are display data. */
  carriesData?(opcode: number): boolean;
  limits(bus: Bus, supply: Supply): TimingLimits;
  /** Why the chip cannot drive this glass. */
  glassProblem(glass: Glass): string | undefined;
  createEmulator(options?: ChipOptions): Emulator;
}

export interface Recognition {
  readonly chip: Chip;
  /** From 0, nothing like this family's traffic, to 1. */
  readonly fit: number;
  /** How many commands that rests on. */
  readonly commands: number;
  readonly reason: string;
}

export interface Family {
  readonly chips: readonly Chip[];
  /** Judges the start of a trace, whose cycles are read with this family's command level. */
  recognise(log: CycleLog): Recognition;
}
