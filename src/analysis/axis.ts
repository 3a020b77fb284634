import { partitionPoint, quantile } from "../support/arrays.js";
import type { Trace } from "./trace.js";

const CYCLES_EXAMINED = 1000;

/** Where cycles lie from left to right: by time where they have distinct times, and otherwise by number. */
export class Axis {
  /** What one step of the axis is. Samples are counted in thousandths, as the decoder timed them. */
  readonly unit: "ns" | "sample" | "cycle";
  /** The usual distance from one cycle to the next. */
  readonly pace: number;

  constructor(private readonly trace: Trace) {
    const { log, signals } = trace;
    const times = log.timesNs.subarray(0, Math.min(log.length, CYCLES_EXAMINED));
    const steps = times.subarray(1).map((time, index) => time - times[index]);
    if (signals) this.unit = signals.header.timed ? "ns" : "sample";
    else this.unit = trace.timed && quantile(steps, 0.05) > 0 ? "ns" : "cycle";
    this.pace = this.unit === "cycle" ? 1 : quantile(steps, 0.5) || 1000;
  }

  /** The whole capture. */
  get extent(): [number, number] {
    const { signals, log } = this.trace;
    if (!signals?.edges) return [this.startOf(0), this.endOf(Math.max(0, log.length - 1))];
    return [signals.edges.firstTick * signals.header.tickNs, signals.edges.lastTick * signals.header.tickNs];
  }

  startOf(cycle: number): number {
    if (this.unit === "cycle") return cycle;
    const { timesNs, spansNs } = this.trace.log;
    const span = spansNs[cycle] || Math.min(this.pace, cycle > 0 ? timesNs[cycle] - timesNs[cycle - 1] : Infinity);
    return timesNs[cycle] - span;
  }

  /** Where the chip latched it. */
  endOf(cycle: number): number {
    return this.unit === "cycle" ? cycle + 1 : this.trace.log.timesNs[cycle];
  }

  spanOfRow(row: number): [number, number] {
    const { start, end, event } = this.trace.timeline.row(row);
    if (!event) return [this.startOf(start.cycles), this.endOf(end.cycles - 1)];
    if (this.unit === "cycle") return [event.cycle, event.cycle];
    return [event.timeNs, event.timeNs + (event.kind === "reset" ? event.amount : 0)];
  }

  /** How many cycles have ended by that point. */
  cyclesBy(point: number): number {
    return partitionPoint(this.trace.timeline.end.cycles, (cycle) => this.endOf(cycle) <= point);
  }
}
