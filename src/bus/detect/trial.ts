import type { EdgeChunk } from "../../signal/edges.js";
import { CycleLog, READ_BIT } from "../cycles.js";
import { decodeSample } from "../decode.js";
import { type Bus, type ChosenRoles, DATA_ROLES, type Role, type Wiring } from "../wiring.js";
import { leadingBits } from "./alignment.js";

export interface Verdict {
  /** From 0 to 1: how much the commands look like those of a known chip. */
  readonly fit: number;
  readonly commands: number;
}

/** The chips' opinion of a trial decoding. */
export type Judge = (log: CycleLog, bus: Bus) => Verdict;

/** What every step of the search needs. */
export interface Search {
  readonly rows: EdgeChunk;
  /** The number of edges on each channel. */
  readonly edges: readonly number[];
  readonly chosen: ChosenRoles;
  readonly judge: Judge;
  /** Leaves out the slow search for data lines in no order. */
  readonly keepsOrder?: boolean;
}

export interface Trial extends Verdict {
  readonly wiring: Wiring;
  readonly log: CycleLog;
  readonly hasData: boolean;
  readonly score: number;
}

/** Above this fit, traffic is taken to be a display's. Random bytes reach about 0.35. */
export const CONVINCING_FIT = 0.7;
/** Above this, no other reading is looked for. */
export const SOUND_FIT = 0.85;
/** Below this, signals alone are no ground for a reading. */
export const LEAST_FIT = 0.5;

/** Sense counts for most: a wrong reading finds many more commands than the right one, and some are valid by chance. */
export function scoreOf({ fit, commands }: Verdict): number {
  return fit ** 4 * commands ** 0.08;
}

export function tryWiring(rows: EdgeChunk, given: Wiring, judge: Judge): Trial {
  const wiring = { ...given, leadingBits: given.bus === "spi" ? leadingBits(rows, given) : 0 };
  const log = decodeSample(rows, wiring);
  // Polling comes between commands that belong together.
  const writes = CycleLog.of(log.words.subarray(0, log.length).filter((word) => !(word & READ_BIT)));
  const { fit, commands } = judge(writes, wiring.bus);
  // With A0 and CS mistaken for each other, the commands are all there but the picture is not.
  const others = writes.length - commands;
  return {
    wiring,
    log,
    fit,
    commands,
    hasData: others > 0,
    score: scoreOf({ fit, commands }) * (others >= 8 ? 1.6 : 1) * (1 + others) ** 0.01,
  };
}

/** The channel that the user chose for a role, or else the first few of `ranked` that have no other. */
export function candidatesFor(role: Role, { roles }: ChosenRoles, ranked: readonly number[], most?: number): number[] {
  const given = roles[role];
  return given === undefined
    ? ranked.filter((channel) => !Object.values(roles).includes(channel)).slice(0, most)
    : [given];
}

/** Whether the data lines are neither in the order of their channels nor in the reverse. */
export function isScrambled({ roles }: Wiring): boolean {
  const lines = DATA_ROLES.flatMap((role) => roles[role] ?? []);
  return new Set(lines.slice(1).map((line, bit) => line > lines[bit])).size > 1;
}
