import { greatestCommonDivisor } from "../support/arrays.js";
import type { EdgeChunk, SignalHeader } from "./edges.js";

/** Longer steps say little: rounding of the printed times builds up over them. */
const LONGEST_STEP_IN_SAMPLES = 64;

/** The header's sample period or, failing that, the largest period that every step between rows is a multiple of. */
export function samplePeriodNs(header: SignalHeader, rows: EdgeChunk): number {
  if (header.samplePeriodNs !== undefined) return header.samplePeriodNs;
  const steps = new Set<number>();
  // The first and last rows mark the ends of the export, which need not lie on a sample.
  for (let row = 2; row < rows.length - 1 && steps.size < 4096; row++) steps.add(rows.ticks[row] - rows.ticks[row - 1]);
  const sorted = [...steps].filter((step) => step > 0).sort((a, b) => a - b);
  if (sorted.length === 0) return header.tickNs;
  const exact = sorted.reduce(greatestCommonDivisor);
  return (exact > 1 ? exact : (roundedPeriod(sorted) ?? 1)) * header.tickNs;
}

/** A period such as 41.667 ns (24 MS/s) is printed as 41 or 42, so the steps share no exact divisor. */
function roundedPeriod(steps: readonly number[]): number | undefined {
  for (let parts = 1; steps[0] / parts >= 5 && parts <= LONGEST_STEP_IN_SAMPLES; parts++) {
    let period = steps[0] / parts;
    let slack = 1 / parts;
    const fits = steps.every((step) => {
      const samples = Math.round(step / period);
      if (samples * slack > period / 4 || samples > LONGEST_STEP_IN_SAMPLES * parts) return true;
      if (Math.abs(step - samples * period) > 1 + samples * slack) return false;
      [period, slack] = [step / samples, 1 / samples];
      return true;
    });
    if (fits) return period;
  }
  return undefined;
}
