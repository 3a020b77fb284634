import { type CycleLog, KIND_MASK } from "../bus/cycles.js";

/** One thing to do on the bus: a cycle's word, a pause, or a pulse on RES. */
export type Step = number | { readonly waitNs: number } | "reset";

/** Shorter pauses in a trace are just the driver's pace; longer ones are kept, since a supply may need them. */
const SHORTEST_PAUSE_NS = 200e3;
const LONGEST_PAUSE_NS = 500e6;

/** Replays cycles `from` up to `to` of a trace, with the resets that lead up to them. */
export function stepsOf(log: CycleLog, from = 0, to = log.length): Step[] {
  const resets = new Set(log.events.filter(({ kind }) => kind === "reset").map(({ cycle }) => cycle));
  const steps: Step[] = [];
  for (let cycle = from; cycle < to; cycle++) {
    const pause = cycle > from ? log.timesNs[cycle] - log.timesNs[cycle - 1] : 0;
    if (resets.has(cycle)) steps.push("reset");
    if (pause >= SHORTEST_PAUSE_NS) steps.push({ waitNs: Math.min(pause, LONGEST_PAUSE_NS) });
    steps.push(log.words[cycle] & (KIND_MASK | 0xff));
  }
  return steps;
}
