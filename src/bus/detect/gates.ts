import { best, quantile, range } from "../../support/arrays.js";
import { COMMAND, KIND_MASK, READ_BIT } from "../cycles.js";
import type { Role, Wiring } from "../wiring.js";
import type { Activity } from "./activity.js";
import { type Search, type Trial, tryWiring } from "./trial.js";

/** A further role must keep this share of the evidence. */
const HARMLESS = 0.97;
const MOST_RESETS = 4;
/** Addressing takes three or four commands in a row; an init takes more. */
const INIT_LENGTH = 5;

/** Between readings that differ in one gate, dropping good commands must cost more than it does in the score. */
function evidence({ fit, commands, hasData }: Trial): number {
  return fit ** 2 * Math.log1p(fit * commands) * (hasData ? 1.2 : 1);
}

function resetsLeadToInits({ log }: Trial): boolean {
  const resets = log.events.filter(({ kind }) => kind === "reset");
  const isInit = (cycle: number): boolean =>
    cycle === 0 || log.words.subarray(cycle + 1, cycle + INIT_LENGTH).every((word) => (word & KIND_MASK) === COMMAND);
  return resets.length > 0 && resets.length <= MOST_RESETS && resets.every(({ cycle }) => isInit(cycle));
}

/** A read takes about as long as a write, unlike a reset, and does not just see a write's byte, unlike a select. */
function hasReads({ log: { words, spansNs, length } }: Trial): boolean {
  const longest = 20 * quantile(spansNs.subarray(0, length), 0.5);
  const reads = range(length).filter((cycle) => words[cycle] & READ_BIT);
  const echoes = (cycle: number, write: number): boolean =>
    !(words[write] & READ_BIT) && ((words[cycle] ^ words[write]) & 0xff) === 0;
  const sound = reads.filter(
    (cycle) => spansNs[cycle] <= longest && !echoes(cycle, cycle - 1) && !echoes(cycle, cycle + 1),
  );
  return sound.length > reads.length / 10;
}

/** Finds, among spare channels, those of CS, RES and the read line that a wiring lacks. */
export class GateSearch {
  constructor(
    private readonly search: Search,
    private readonly activity: Activity,
    private readonly spare: readonly number[],
  ) {}

  complete(start: Trial): Trial {
    const { activity } = this;
    const { bus } = start.wiring;
    // Noise at power-up spoils the first bytes unless RES keeps it out.
    const base = bus === "spi" ? this.withRes(start) : start;
    const canSelect = (level: number) => (channel: number) =>
      activity.highShare[channel] !== 1 - level && this.outlastsByte(base.wiring, channel, level);
    const selections = [
      base,
      ...this.tries(base, "cs", canSelect(0), { csActiveHigh: false }),
      ...this.tries(base, "cs", canSelect(1), { csActiveHigh: true }),
    ];
    const worth = (trial: Trial): number => evidence(trial) * this.credit(trial.wiring);
    // On 6800, R/W taken for CS hides the reads and scores well; the true CS wins once R/W is found beside it.
    const finalists = selections.sort((a, b) => worth(b) - worth(a)).slice(0, bus === "spi" ? 1 : 4);
    return (
      best(
        finalists.map((trial) => this.withRes(this.withRead(trial))),
        worth,
      ) ?? base
    );
  }

  /** Lines that cost no commands are believed: a select may be keeping another device's bytes out. */
  private credit({ roles: { cs, rd, rw, res }, csActiveHigh }: Wiring): number {
    const others = [rd, rw, res].filter((channel) => channel !== undefined).length;
    // A line that changes once under the traffic is no select.
    const selects = cs !== undefined && (this.activity.edges[cs] > 2 || !this.activity.varied.includes(cs));
    const isSteady = cs !== undefined && !this.activity.varied.includes(cs);
    return 1 + (selects ? (csActiveHigh ? 0.01 : isSteady ? 0.04 : 0.02) : 0) + 0.03 * others;
  }

  /** A select holds still for a serial byte, and encloses a strobe. */
  private outlastsByte({ bus, roles }: Wiring, channel: number, level: number): boolean {
    const { activity } = this;
    if (bus === "spi") return activity.moves[channel] <= activity.latches.length / 4;
    return activity.pulseWidth(channel, level) >= activity.pulseWidth(roles.wr ?? roles.e ?? 0, bus === "6800" ? 1 : 0);
  }

  private withRes(base: Trial): Trial {
    const sound = this.tries(base, "res", (channel) => this.activity.highShare[channel] > 0.9).filter(
      (trial) => evidence(trial) >= evidence(base) * HARMLESS && resetsLeadToInits(trial),
    );
    // A line that merely powers up with the board is low once too, but shows no whole pulse.
    return best(sound, (trial) => evidence(trial) + 1e-6 * Math.log1p(trial.log.events[0].amount)) ?? base;
  }

  /** /RD is high at every write. R/W is what is left of the lines that the latches see at both levels. */
  private withRead(base: Trial): Trial {
    const { activity } = this;
    const { bus } = base.wiring;
    if (bus === "spi") return base;
    const candidates =
      bus === "8080"
        ? this.tries(base, "rd", (channel) => activity.highShare[channel] > 0.98).filter(hasReads)
        : this.tries(base, "rw", (channel) => activity.varied.includes(channel));
    return (
      best(
        candidates.filter((trial) => evidence(trial) >= evidence(base) * HARMLESS),
        evidence,
      ) ?? base
    );
  }

  private tries(
    { wiring }: Trial,
    role: Role,
    accepts: (channel: number) => boolean,
    extra?: Partial<Wiring>,
  ): Trial[] {
    const { search, activity } = this;
    if (wiring.roles[role] !== undefined || search.chosen.absent.has(role)) return [];
    return this.spare
      .filter(
        (channel) =>
          activity.edges[channel] > 0 &&
          !Object.values(wiring.roles).includes(channel) &&
          accepts(channel) &&
          !activity.runsFree[channel],
      )
      .map((channel) =>
        tryWiring(activity.rows, { ...wiring, ...extra, roles: { ...wiring.roles, [role]: channel } }, search.judge),
      );
  }
}
