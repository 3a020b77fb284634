import { COMMAND, type CommandLevel, KIND_MASK, READ, READ_BIT } from "../bus/cycles.js";
import type { TimingLimits } from "../bus/timing.js";
import type { Bus } from "../bus/wiring.js";
import type { Step } from "../script/steps.js";
import { link, operation } from "./protocol.json";

/** Jumper wires and level shifters slow the edges, so every phase gets a quarter more than its limit, and this. */
const EDGE_ALLOWANCE_NS = 30;
const LONGEST_WAIT_US = ~operation.kindMask & 0xffff;
/** Long enough for a reset capacitor too. */
const SHORTEST_RESET_NS = 2e6;

/** The phases of a DRIVE request, in order: setup, write pulse, read pulse, hold and rest. */
export function driveTiming(bus: Bus, limits: TimingLimits): number[] {
  const longest = (...names: (keyof TimingLimits)[]): number => Math.max(...names.map((name) => limits[name] ?? 0));
  const hold = longest("dataHold", "a0Hold", "csHold");
  const half = longest("clockPeriod") / 2;
  const phases =
    bus === "spi"
      ? [
          Math.max(half, longest("clockLow", "dataSetup", "a0Setup", "csSetup")),
          Math.max(half, longest("clockHigh", "dataHold")),
          0,
          hold,
          hold,
        ]
      : // A read's pulse is longer than the access time on every chip.
        [
          longest("a0Setup", "csSetup"),
          longest("writePulse", "dataSetup"),
          longest("readPulse"),
          hold,
          Math.max(longest("writeIdle", "readIdle"), longest("cycle") - longest("writePulse")),
        ];
  return phases.map((ns) => Math.ceil(ns * 1.25) + EDGE_ALLOWANCE_NS);
}

function* waits(ns: number): Generator<number> {
  for (let us = Math.ceil(ns / 1000); us > 0; us -= LONGEST_WAIT_US)
    yield operation.wait | Math.min(us, LONGEST_WAIT_US);
}

function* operationsOf(steps: Iterable<Step>, commandLevel: CommandLevel, limits: TimingLimits): Generator<number> {
  for (const step of steps) {
    if (step === "reset") {
      for (const [level, ns = 0] of [limits.resetPulse, limits.resetRecovery].entries()) {
        yield operation.res | level;
        yield* waits(Math.max(SHORTEST_RESET_NS, ns * 1.25));
      }
    } else if (typeof step !== "number") yield* waits(step.waitNs);
    else if (step & READ_BIT) yield operation.read | ((step & KIND_MASK) === READ ? operation.a0 : 0);
    else yield (step & 0xff) | (Number((step & KIND_MASK) !== COMMAND) ^ commandLevel ? operation.a0 : 0);
  }
}

/** The payloads of BATCH requests. */
export function* batchesOf(
  steps: Iterable<Step>,
  commandLevel: CommandLevel,
  limits: TimingLimits,
): Generator<Uint8Array> {
  let bytes: number[] = [];
  for (const word of operationsOf(steps, commandLevel, limits)) {
    if (bytes.push(word & 0xff, word >> 8) < link.payloadBytes) continue;
    yield Uint8Array.from(bytes);
    bytes = [];
  }
  if (bytes.length > 0) yield Uint8Array.from(bytes);
}
