import type { EdgeChunk, SignalHeader } from "../signal/edges.js";
import { InputError } from "../support/errors.js";
import { type Member, writeZip } from "./archive/zip-writer.js";
import { MAX_UNPACKED_BYTES } from "./limits.js";

const SAMPLES_A_MEMBER = 1 << 22;

function* members(header: SignalHeader, samplePeriodNs: number, chunks: Iterable<EdgeChunk>): Generator<Member> {
  const { channels, tickNs, timed } = header;
  const Samples = channels.length <= 8 ? Uint8Array : channels.length <= 16 ? Uint16Array : Int32Array;
  yield ["version", "2"];
  const metadata = [
    "[global]\nsigrok version=0.5.2\n\n[device 1]\ncapturefile=logic-1",
    `total probes=${channels.length}`,
    ...(timed ? [`samplerate=${Math.max(1, Math.round(1e9 / samplePeriodNs))} Hz`] : []),
    "total analog=0",
    ...channels.map(({ name }, index) => `probe${index + 1}=${name.replace(/[\p{Cc}\\]/gu, " ")}`),
    `unitsize=${Samples.BYTES_PER_ELEMENT}\n`,
  ];
  yield ["metadata", metadata.join("\n")];

  let samples = new Samples(SAMPLES_A_MEMBER);
  let origin: number | undefined;
  let written = 0;
  let level = 0;
  const member = (count: number): Member => [
    `logic-1-${Math.ceil(written / SAMPLES_A_MEMBER)}`,
    new Uint8Array(samples.buffer, 0, count * Samples.BYTES_PER_ELEMENT),
  ];
  for (const { ticks, levels, length } of chunks) {
    for (let row = 0; row < length; row++) {
      const isFirst = origin === undefined;
      origin ??= ticks[row];
      // Every row keeps at least one sample, so that no edge is lost to rounding.
      const end = isFirst ? 0 : Math.max(written + 1, Math.round(((ticks[row] - origin) * tickNs) / samplePeriodNs));
      if (end * Samples.BYTES_PER_ELEMENT > MAX_UNPACKED_BYTES)
        throw new InputError("As samples this trace would be larger than 8 GiB. Write a .vcd instead.");
      while (written < end) {
        const from = written % SAMPLES_A_MEMBER;
        const to = Math.min(SAMPLES_A_MEMBER, from + end - written);
        samples.fill(level, from, to);
        written += to - from;
        if (to < SAMPLES_A_MEMBER) continue;
        yield member(to);
        samples = new Samples(SAMPLES_A_MEMBER);
      }
      level = levels[row];
    }
  }
  const last = written++ % SAMPLES_A_MEMBER;
  samples[last] = level;
  yield member(last + 1);
}

export function writeSigrok(
  header: SignalHeader,
  samplePeriodNs: number,
  chunks: Iterable<EdgeChunk>,
): AsyncIterable<Uint8Array> {
  return writeZip(members(header, samplePeriodNs, chunks));
}
