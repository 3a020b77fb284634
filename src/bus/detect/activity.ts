import { EdgeBuffer } from "../../signal/edge-buffer.js";
import type { EdgeChunk } from "../../signal/edges.js";
import { partitionPoint, quantile, range } from "../../support/arrays.js";
import type { Search } from "./trial.js";

/** Enough for an init and a frame, and few enough to decode hundreds of times. */
const TRIAL_ROWS = 24_000;

export function edgeCounts({ levels, length }: EdgeChunk, channelCount: number): number[] {
  const counts = new Array<number>(channelCount).fill(0);
  for (let row = 1; row < length; row++) {
    for (let changed = levels[row] ^ levels[row - 1]; changed; changed &= changed - 1) {
      counts[31 - Math.clz32(changed & -changed)]++;
    }
  }
  return counts;
}

/** The given channels, those with the highest count first. */
export function busiest(channels: readonly number[], counts: readonly number[]): number[] {
  return [...channels].sort((a, b) => counts[b] - counts[a]);
}

/** What every channel does around one edge of a supposed clock or strobe. */
export class Activity {
  /** The start of the capture, without channels far busier than the clock. */
  readonly rows = new EdgeBuffer();
  /** The levels at each latching edge. */
  readonly latches: number[] = [];
  private readonly latchTicks: number[] = [];
  /** For each channel: the latches at which it differs from the latch before. */
  readonly moves: number[];
  /** For each channel: its edges in `rows`. */
  readonly edges: number[];
  /** The channels that are seen at both levels by the latches, less any that keep a time of their own. */
  readonly varied: number[];
  /** For each channel: whether it is a PWM or a timer. */
  readonly runsFree: boolean[];
  /** For each channel: the share of latches at which it is high. */
  readonly highShare: number[];

  constructor(
    { rows: all, edges }: Search,
    clock: number,
    latchLevel: 0 | 1,
    { keep = 0, mostRows = TRIAL_ROWS } = {},
  ) {
    const kept = edges.reduce(
      (mask, count, channel) => (count <= 2 * edges[clock] ? mask | (1 << channel) : mask),
      keep,
    );
    const { rows } = this;
    for (let row = 0; row < all.length && rows.length < mostRows; row++)
      rows.push(all.ticks[row], all.levels[row] & kept);
    for (let row = 1; row < rows.length; row++) {
      const [before, now] = [rows.levels[row - 1], rows.levels[row]];
      if (((before ^ now) >>> clock) & 1 && ((now >>> clock) & 1) === latchLevel) {
        this.latches.push(before);
        this.latchTicks.push(rows.ticks[row]);
      }
    }
    this.edges = edgeCounts(rows, edges.length);
    const levels = Int32Array.from(this.latches);
    this.moves = edgeCounts({ ticks: rows.ticks, levels, length: levels.length }, edges.length);
    let shortestStep = Infinity;
    for (let row = 2; row < rows.length; row++)
      shortestStep = Math.min(shortestStep, rows.ticks[row] - rows.ticks[row - 1]);
    const channels = range(edges.length);
    this.runsFree = channels.map((channel) => this.keepsOwnTime(channel, shortestStep));
    this.highShare = channels.map(
      (channel) => this.latches.filter((latch) => (latch >>> channel) & 1).length / this.latches.length,
    );
    this.varied = channels.filter((channel) => this.moves[channel] > 0 && !this.runsFree[channel]);
  }

  /** The usual length of a channel's stay at a level, in ticks. */
  pulseWidth(channel: number, level: number): number {
    const { ticks, levels, length } = this.rows;
    const widths: number[] = [];
    for (let row = 1, began = ticks[0]; row < length; row++) {
      if (!(((levels[row] ^ levels[row - 1]) >>> channel) & 1)) continue;
      if (((levels[row] >>> channel) & 1) !== level) widths.push(ticks[row] - began);
      began = ticks[row];
    }
    return widths.length ? quantile(widths, 0.5) : Infinity;
  }

  /** The level at which a strobe spends most of its time. */
  restLevel(strobe: number): number {
    const { ticks, levels, length } = this.rows;
    let balance = 0;
    for (let row = 1; row < length; row++) {
      // The root keeps one long stretch before power-up from outweighing the traffic.
      balance += Math.sqrt(ticks[row] - ticks[row - 1]) * ((levels[row - 1] >>> strobe) & 1 ? 1 : -1);
    }
    return balance > 0 ? 1 : 0;
  }

  /** The level at which a strobe spends the pauses in the traffic; undefined if there are none. */
  pauseLevel(strobe: number): number | undefined {
    const { ticks, levels, length } = this.rows;
    const steps = ticks.subarray(1, length).map((tick, row) => tick - ticks[row]);
    const pause = 8 * quantile(steps, 0.9);
    const balance = steps.reduce(
      (sum, step, row) => sum + (step <= pause ? 0 : (levels[row] >>> strobe) & 1 ? 1 : -1),
      0,
    );
    return balance === 0 ? undefined : Number(balance > 0);
  }

  /** Whether a channel keeps its period to a sample, whatever the bus does meanwhile. */
  private keepsOwnTime(channel: number, shortestStep: number): boolean {
    const { ticks, levels, length } = this.rows;
    const rises: number[] = [];
    for (let row = 1; row < length; row++)
      if (((levels[row] & ~levels[row - 1]) >>> channel) & 1) rises.push(ticks[row]);
    const steps = (values: readonly number[]): number[] => values.slice(1).map((value, index) => value - values[index]);
    const periods = steps(rises);
    const usual = quantile(periods, 0.5);
    if (periods.length < 2 || periods.some((period) => Math.abs(period - usual) > 1.1 * shortestStep)) return false;
    const { latchTicks } = this;
    const counts = steps(rises.map((rise) => partitionPoint(latchTicks.length, (at) => latchTicks[at] < rise)));
    const usualCount = quantile(counts, 0.5);
    return counts.filter((count) => count === usualCount).length < 0.9 * counts.length;
  }

  /** Whether a channel mostly moves in the pauses of a serial clock, or always at the same bit of a byte. */
  movesBetweenBytes(channel: number): boolean {
    const { latches, latchTicks } = this;
    const gaps = latchTicks.map((tick, at) => tick - latchTicks[Math.max(0, at - 1)]);
    const pause = 1.3 * quantile(gaps, 0.5);
    const moves = range(latches.length).filter((at) => at > 0 && ((latches[at] ^ latches[at - 1]) >>> channel) & 1);
    const agreeing = range(8).map((bit) => moves.filter((at) => at % 8 === bit || gaps[at] > pause).length);
    return Math.max(...agreeing) >= 0.7 * moves.length;
  }
}
