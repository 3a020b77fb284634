import type { Channel } from "../../signal/edges.js";
import { concatenated, viewOf } from "../../support/arrays.js";
import { InputError } from "../../support/errors.js";
import { quoted } from "../../support/text.js";
import { chooseChannels } from "../channel-choice.js";
import { mergeChannels } from "../channel-merge.js";
import { CUT_SHORT, type Probe, type ReadContext, type Recording } from "../format.js";
import { ASK_FOR_CSV, onlyAnalog } from "../refusals.js";
import { ANALOG_EXPORT, DIGITAL_EXPORT, SIGNATURE_BYTES, signatureOf } from "./signature.js";

const TIMES_A_BATCH = 1 << 14;

/** By version: where the first chunk starts, and the size of a chunk's header. */
const LAYOUTS = [
  { firstChunk: SIGNATURE_BYTES, headerBytes: 28 },
  { firstChunk: SIGNATURE_BYTES + 8, headerBytes: 36 },
];

interface ChunkHeader {
  readonly level: number;
  readonly hertz?: number;
  readonly beginNs: number;
  readonly endNs: number;
  readonly count: number;
}

interface ChannelFile {
  readonly probe: Probe;
  readonly layout: (typeof LAYOUTS)[number];
  readonly chunkCount: number;
  readonly first: ChunkHeader;
}

export const isBinaryExport = ({ head }: Probe): boolean => signatureOf(head) !== undefined;

const damaged = ({ name }: Probe): InputError =>
  new InputError(`${quoted(name)} is damaged: its times are not in order. Ask for the file again.`);

function nanosecondsAt(view: DataView, offset: number, probe: Probe): number {
  const ns = Math.round(view.getFloat64(offset, true) * 1e9) + 0;
  if (!Number.isSafeInteger(ns)) throw damaged(probe);
  return ns;
}

/** Version 1 puts a rate after the level; the rest is the same, counted from the end. */
function chunkHeader(bytes: Uint8Array, probe: Probe): ChunkHeader {
  const view = viewOf(bytes);
  const hertz = bytes.length > LAYOUTS[0].headerBytes ? view.getFloat64(4, true) : 0;
  return {
    level: bytes[0] & 1,
    hertz: hertz >= 1 && hertz <= 1e12 ? hertz : undefined,
    beginNs: nanosecondsAt(view, bytes.length - 24, probe),
    endNs: nanosecondsAt(view, bytes.length - 16, probe),
    count: Number(view.getBigUint64(bytes.length - 8, true)),
  };
}

function channelFile(probe: Probe): ChannelFile {
  const { head, name } = probe;
  const { version = 0, type } = signatureOf(head) ?? {};
  if (type !== DIGITAL_EXPORT)
    throw new InputError(`${quoted(name)} is a part of a .sal file, not an export. Open the .sal file itself.`);
  const layout = LAYOUTS[version];
  if (!layout)
    throw new InputError(
      `${quoted(name)} is a binary export of version ${version}; only 0 and 1 are known. ${ASK_FOR_CSV}`,
    );
  const header = head.subarray(layout.firstChunk, layout.firstChunk + layout.headerBytes);
  if (header.length < layout.headerBytes) throw new InputError(`${quoted(name)} is cut short before its first sample.`);
  const chunkCount = version === 0 ? 1 : Number(viewOf(head).getBigUint64(SIGNATURE_BYTES, true));
  return { probe, layout, chunkCount, first: chunkHeader(header, probe) };
}

/** Only the file's name says which channel it is: digital_3.bin, or whatever the user renamed it to. */
function channelsOf(files: readonly ChannelFile[]): (Channel & ChannelFile)[] {
  const stems = files.map(({ probe }) => probe.name.replace(/^.*[/\\]|\.[^.]*$/g, ""));
  const numbers = stems.map((stem) => Number(/digital[_-](\d+)/i.exec(stem)?.[1]));
  let spare = Math.max(-1, ...numbers.filter(Number.isFinite));
  return files
    .map((file, index) =>
      Number.isFinite(numbers[index])
        ? { ...file, name: `Channel ${numbers[index]}`, number: numbers[index] }
        : { ...file, name: stems[index], number: ++spare },
    )
    .sort((a, b) => a.number - b.number);
}

/** Logic 2's binary export, which has a file for each channel. */
export function openBinaryExport(probes: readonly Probe[], context: ReadContext): Recording {
  const digital = probes.filter(({ head }) => signatureOf(head)?.type !== ANALOG_EXPORT);
  if (digital.length === 0) throw onlyAnalog();
  if (digital.length < probes.length) context.warn("The analog channels of the export were passed over.");
  const all = channelsOf(digital.map(channelFile));
  for (const [index, { probe, number, first }] of all.entries()) {
    const before = all[index - 1];
    if (!before) continue;
    const pair = `${quoted(before.probe.name)} and ${quoted(probe.name)}`;
    if (before.number === number)
      throw new InputError(`${pair} are both channel ${number}. Give the files of one export.`);
    const differs = (time: "beginNs" | "endNs"): boolean => Math.abs(first[time] - before.first[time]) > 1e6;
    if (differs("beginNs") || (differs("endNs") && before.chunkCount === 1 && all[index].chunkCount === 1))
      throw new InputError(`${pair} cover different times, so they are not from one capture.`);
  }
  const files = chooseChannels(all, context);
  const { hertz } = files[0].first;
  return {
    kind: "edges",
    format: "Saleae Logic 2 binary export",
    header: {
      channels: files.map(({ name, number }) => ({ name, number })),
      tickNs: 1,
      timed: true,
      samplePeriodNs: hertz && 1e9 / hertz,
    },
    chunks: mergeChannels(
      files.map((file) => readFlips(file, context)),
      Math.max(...files.map(({ first }) => first.beginNs)),
    ),
  };
}

/** Gives the next bytes of a stream; fewer than asked for only at its end. */
function takerOf(stream: AsyncIterable<Uint8Array>): (length: number) => Promise<Uint8Array> {
  const chunks = stream[Symbol.asyncIterator]();
  let held: Uint8Array = new Uint8Array(0);
  return async (length) => {
    while (held.length < length) {
      const next = await chunks.next();
      if (next.done) break;
      held = concatenated([held, next.value]);
    }
    const taken = held.subarray(0, length);
    held = held.subarray(length);
    return taken;
  };
}

async function* readFlips(
  { probe, layout, chunkCount, first }: ChannelFile,
  context: ReadContext,
): AsyncGenerator<ArrayLike<number>, number> {
  const take = takerOf(probe.stream());
  await take(layout.firstChunk);
  let level = 0;
  let knownNs = first.beginNs;
  const cutShort = (): number => {
    context.warn(CUT_SHORT);
    return knownNs;
  };
  for (let index = 0; index < chunkCount; index++) {
    const header = await take(layout.headerBytes);
    if (header.length < layout.headerBytes) return cutShort();
    const chunk = chunkHeader(header, probe);
    if (chunk.beginNs > knownNs + 1) context.warn("The export has stretches with no data. Traffic in them is missing.");
    if (chunk.level !== level) yield [Math.max(knownNs, chunk.beginNs)];
    level = chunk.level ^ (chunk.count % 2);
    for (let left = chunk.count, previous = -Infinity; left > 0; left -= TIMES_A_BATCH) {
      const wanted = Math.min(left, TIMES_A_BATCH);
      const view = viewOf(await take(wanted * 8));
      const times = new Float64Array(view.byteLength >> 3);
      for (let row = 0; row < times.length; row++) {
        times[row] = nanosecondsAt(view, row * 8, probe);
        if (times[row] < previous) throw damaged(probe);
        previous = times[row];
      }
      knownNs = Math.max(knownNs, previous);
      yield times;
      if (times.length < wanted) return cutShort();
    }
    knownNs = Math.max(knownNs, chunk.endNs);
  }
  return knownNs;
}
