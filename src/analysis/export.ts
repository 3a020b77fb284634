import { READ_BIT } from "../bus/cycles.js";
import { BusEncoder } from "../bus/encoder.js";
import { writeCycles } from "../formats/cycles-file.js";
import { writeVcd } from "../formats/vcd-writer.js";
import type { EdgeChunk, SignalHeader } from "../signal/edges.js";
import { InputError } from "../support/errors.js";
import { listed } from "../support/text.js";
import type { Trace } from "./trace.js";

export type Exporter = (trace: Trace) => Iterable<string | Uint8Array> | AsyncIterable<string | Uint8Array>;

const ENCODED_STEP_NS = 250;

/** The trace's own edges or, for a source of bytes, made-up ones that carry no timing. */
function edgesOf({ signals, log, chip, settings }: Trace): [SignalHeader, Iterable<EdgeChunk>] {
  if (signals?.edges) return [signals.header, signals.edges.chunks()];
  const hasReads = log.words.subarray(0, log.length).some((word) => word & READ_BIT);
  const bus = settings.bus ?? (chip.buses.includes("spi") && !hasReads ? "spi" : "8080");
  const encoder = new BusEncoder({ bus, commandLevel: chip.commandLevel, stepNs: ENCODED_STEP_NS });
  return [
    { channels: encoder.channels, tickNs: 1, timed: true, samplePeriodNs: ENCODED_STEP_NS / 5 },
    encoder.encode(log),
  ];
}

const EXPORTERS: Readonly<Record<string, Exporter>> = {
  ".cycles": (trace) => writeCycles(trace.log),
  ".vcd": (trace) => writeVcd(...edgesOf(trace)),
};

export function exporterFor(fileName: string): Exporter {
  const extension = Object.keys(EXPORTERS).find((known) => fileName.toLowerCase().endsWith(known));
  if (!extension) throw new InputError(`The output ${fileName} must end in ${listed(Object.keys(EXPORTERS), "or")}.`);
  return EXPORTERS[extension];
}
