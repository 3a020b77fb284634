import type { CycleLog } from "../../bus/cycles.js";
import { InputError } from "../../support/errors.js";
import { grouped, listed } from "../../support/text.js";
import type { ReadContext } from "../format.js";

const PLACES_SHOWN = 3;
/** Routines that call each other twice over can multiply a short text without end. */
const MAX_STEPS = 4_000_000;
const MAX_DEPTH = 100;

const OMISSIONS = {
  loop: "Loops are not run, so what they send is left out",
  endless: "Loops are not run, so an endless one is read once",
  branch: "A condition could not be evaluated, so the code under it is left out",
  jump: "A jump was not followed, so the code is read in the order written",
  argument: "An argument could not be evaluated as a byte, so the call is left out",
  helper: "Routines that take parameters and are never called are left out",
  call: "Routines that are not in the text were not followed, and may send more",
} as const;

export type Omission = keyof typeof OMISSIONS;

/** What a piece of driver code sends, and everything about it that could not be followed. */
export class Transcript {
  /** Cycle words. Undefined stands for a byte that is sent but not known. */
  readonly words: (number | undefined)[] = [];
  private readonly omissions = new Map<Omission, Set<string>>();
  private steps = 0;
  private depth = 0;

  get leavesOutCode(): boolean {
    return this.omissions.has("loop") || this.omissions.has("branch") || this.omissions.has("argument");
  }

  send(kind: number, byte: number | undefined, line: number): void {
    const isByte = byte !== undefined && byte >= -128 && byte <= 0xff;
    this.spend(1);
    this.words.push(isByte ? kind | (byte & 0xff) : undefined);
    if (!isByte) this.omit("argument", line);
  }

  omit(omission: Omission, line: number, name?: string): void {
    const places = this.omissions.get(omission) ?? new Set();
    this.omissions.set(omission, places.add(name ?? `line ${line}`));
  }

  spend(steps: number): void {
    this.steps += steps;
    if (this.steps > MAX_STEPS) throw new InputError(`The code takes more than ${grouped(MAX_STEPS)} steps to follow.`);
  }

  nested<T>(follow: () => T): T {
    if (++this.depth > MAX_DEPTH) throw new InputError(`The code nests or calls itself more than ${MAX_DEPTH} deep.`);
    const result = follow();
    this.depth--;
    return result;
  }

  writeTo(log: CycleLog, context: ReadContext): void {
    for (const word of this.words) {
      if (word === undefined) log.pushEvent("gap", 0, 1);
      else log.push(word, 0, 0);
    }
    for (const [omission, places] of this.omissions) {
      const shown = [...places].slice(0, PLACES_SHOWN);
      if (places.size > shown.length) shown.push(`${grouped(places.size - shown.length)} more`);
      context.warn(`${OMISSIONS[omission]} (${listed(shown)}).`);
    }
  }
}
