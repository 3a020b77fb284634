import { best, range } from "../../support/arrays.js";
import { COMMAND, CycleLog, DATA, KIND_MASK } from "../cycles.js";
import type { Bus } from "../wiring.js";
import { type Judge, scoreOf } from "./trial.js";

/** Longer runs at one level of A0 are cut: no init has a longer run worth judging, and pictures say nothing. */
const LONGEST_RUN = 16;
const LATCHES_JUDGED = 400;
const RESTARTS = 24;

/** Rates orders of the data lines, D0 first, by the bytes that they would latch. */
export class OrderRating {
  private readonly latches: number[] = [];
  private readonly log: CycleLog;

  constructor(
    latches: readonly number[],
    private readonly a0: number,
    private readonly bus: Bus,
    private readonly judge: Judge,
  ) {
    let run = 0;
    for (let index = 0; index < latches.length && this.latches.length < LATCHES_JUDGED; index++) {
      run = ((latches[index] ^ latches[index - 1]) >>> a0) & 1 ? 0 : run + 1;
      if (run < LONGEST_RUN) this.latches.push(latches[index]);
    }
    this.log = CycleLog.of(this.latches);
  }

  rate(lines: readonly number[]): number {
    const { words } = this.log;
    for (const [index, levels] of this.latches.entries()) {
      let word = (levels >>> this.a0) & 1 ? DATA : COMMAND;
      for (let bit = 0; bit < 8; bit++) word |= ((levels >>> lines[bit]) & 1) << bit;
      words[index] = word;
    }
    return scoreOf(this.judge(this.log, this.bus)) * (1 + this.countingShare());
  }

  /** The best order that swapping pairs reaches from several scrambled starts. */
  search(lines: readonly number[]): number[] {
    const starts = range(RESTARTS).map((start) =>
      range(8).map((bit) => lines[(bit * (2 * start + 1) + (start >> 2)) % 8]),
    );
    return (
      best(
        starts.map((start) => this.climb(start)),
        (order) => this.rate(order),
      ) ?? [...lines]
    );
  }

  /** The best order that swapping pairs reaches from this one. */
  climb(start: number[]): number[] {
    const swaps = range(8).flatMap((a) =>
      range(a).map((b) => start.map((line, bit) => (bit === a ? start[b] : bit === b ? start[a] : line))),
    );
    const next = best([start, ...swaps], (order) => this.rate(order)) ?? start;
    return next === start ? start : this.climb(next);
  }

  /** Page numbers count up, which tells the low lines apart although any order of them makes a valid command. */
  private countingShare(): number {
    const commands = this.log.words.subarray(0, this.log.length).filter((word) => (word & KIND_MASK) === COMMAND);
    let counting = 0;
    for (let index = 4; index < commands.length; index++) {
      if (commands[index] === commands[index - 3] + 1 || commands[index] === commands[index - 4] + 1) counting++;
    }
    return counting / (commands.length + 1) / 2;
  }
}
