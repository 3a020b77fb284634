import type { EdgeChunk } from "../../signal/edges.js";
import { quantile } from "../../support/arrays.js";
import { type BitClock, maskOf, type Wiring } from "../wiring.js";

/** At four samples a bit no pulse can be missed. */
const SAFE_SAMPLES_PER_BIT = 4;

/** The nominal serial clock, or undefined if it is sampled well enough to be followed edge by edge. */
export function undersampledClock(rows: EdgeChunk, { roles }: Wiring, ticksPerSample: number): BitClock | undefined {
  const clock = maskOf(roles, "scl");
  const periods: number[] = [];
  const rests: [number[], number[]] = [[], []];
  let [rose, changed] = [-Infinity, -Infinity];
  for (let row = 1; row < rows.length; row++) {
    if (!((rows.levels[row] ^ rows.levels[row - 1]) & clock)) continue;
    const [tick, isRising] = [rows.ticks[row], (rows.levels[row] & clock) !== 0];
    rests[isRising ? 0 : 1].push(tick - changed);
    if (isRising) periods.push(tick - rose);
    [rose, changed] = [isRising ? tick : rose, tick];
  }
  // Whole periods differ by a sample at most; longer ones hide a missed pulse or a pause.
  const shortest = quantile(periods, 0.1);
  const whole = periods.filter((period) => Math.abs(period - shortest) < 1.5 * ticksPerSample);
  const periodTicks = whole.reduce((sum, period) => sum + period, 0) / whole.length;
  if (!(periodTicks < SAFE_SAMPLES_PER_BIT * ticksPerSample)) return undefined;
  const [low, high] = rests.map((spans) => spans.filter((span) => span > 1.2 * periodTicks).length);
  const idlesHigh = high === low ? (rows.levels[0] & clock) !== 0 : high > low;
  return { periodTicks, idlesHigh };
}
