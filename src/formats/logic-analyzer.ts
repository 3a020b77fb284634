import { EdgeBuffer } from "../signal/edge-buffer.js";
import { type Channel, type EdgeChunk, headerAtRate } from "../signal/edges.js";
import { JsonReader } from "../support/json-reader.js";
import { chooseChannels } from "./channel-choice.js";
import type { Format } from "./format.js";
import { allBytes } from "./input.js";
import { MAX_BUFFERED_BYTES } from "./limits.js";
import { decodeText } from "./text/encoding.js";

interface ListedChannel extends Channel {
  readonly json: JsonReader;
  /** Its bit in a packed sample: the place in the list, not the channel's number. */
  readonly bit: number;
}

function listedChannels(file: JsonReader): ListedChannel[] {
  const texts = file.field("ChannelTexts").optional((list) => list.items()) ?? [];
  const list = file.field("Settings").field("CaptureChannels");
  if (list.items().length === 0) list.fail("is empty");
  return list.items().map((json, bit) => {
    const isBare = typeof json.value === "number";
    const number = (isBare ? json : json.field("ChannelNumber")).integer();
    const name = (isBare ? texts[bit] : json.field("ChannelName"))?.optional((text) => text.string());
    return { name: name || `Channel ${number}`, number, json, bit };
  });
}

/** Up to version 5: a number of up to 128 bits for each sample. */
function packedSamples(json: JsonReader, channels: readonly ListedChannel[]): Int32Array {
  if (!Array.isArray(json.value)) json.fail("must be a list");
  const areInOrder = channels.every(({ bit }, index) => bit === index);
  return Int32Array.from(json.value, (sample: unknown) => {
    if (areInOrder && Number.isSafeInteger(sample)) return Number(sample);
    const isExact = Number.isSafeInteger(sample) || (typeof sample === "string" && /^\d{1,39}$/.test(sample));
    if (!isExact) json.fail("must hold whole numbers, written as text if they pass 53 bits");
    const word = BigInt(String(sample));
    return channels.reduce((levels, { bit }, index) => levels | (Number((word >> BigInt(bit)) & 1n) << index), 0);
  });
}

function levelsOf(json: JsonReader): ArrayLike<unknown> {
  if (Array.isArray(json.value)) return json.value;
  try {
    return Uint8Array.from(atob(json.string()), (character) => character.charCodeAt(0));
  } catch {
    return json.fail("must be base64 or a list");
  }
}

/** From version 6: a byte for each sample of each channel. */
function separateSamples(channels: readonly ListedChannel[]): Int32Array {
  let samples: Int32Array | undefined;
  for (const [index, { json }] of channels.entries()) {
    const field = json.field("Samples");
    const levels = levelsOf(field);
    samples ??= new Int32Array(levels.length);
    if (levels.length !== samples.length) field.fail("is not as long as the other channels");
    for (let sample = 0; sample < levels.length; sample++) {
      if (levels[sample] === 1) samples[sample] |= 1 << index;
      else if (levels[sample] !== 0) field.fail("must hold only 0 and 1");
    }
  }
  return samples ?? new Int32Array(0);
}

/** The samples that went unrecorded, by the index of the sample that follows them. */
function burstGaps(settings: JsonReader): Map<number, number> {
  const bursts = settings.field("Bursts").optional((list) => list.items()) ?? [];
  return new Map(
    bursts.map((burst) => [
      burst.field("BurstSampleStart").integer(),
      burst.field("BurstSampleGap").integer(0, 2 ** 44),
    ]),
  );
}

function* rowsOf(samples: Int32Array, mask: number, gaps: ReadonlyMap<number, number>): Generator<EdgeChunk> {
  const rows = new EdgeBuffer();
  const starts = [...new Set([0, ...gaps.keys()])].filter((start) => start < samples.length).sort((a, b) => a - b);
  let skipped = 0;
  for (const [index, start] of starts.entries()) {
    if (start > 0) skipped += gaps.get(start) ?? 0;
    rows.pushSamples(samples.subarray(start, starts[index + 1]), start + skipped, mask);
  }
  rows.pushEnd(samples.length + skipped);
  yield rows.take();
}

/** The .lac file of gusmanb's LogicAnalyzer for the Pico: JSON, in the layouts of versions 3.5 to 6. */
export const LOGIC_ANALYZER: Format = {
  async open({ head, stream }, context) {
    if (!/^\s*\{[\s\S]*"(Settings|Samples|SelectedRegions)"\s*:/.test(decodeText(head))) return undefined;
    const subject = "The .lac file";
    const file = JsonReader.parse(decodeText(await allBytes(stream, subject, MAX_BUFFERED_BYTES)), subject);
    const settings = file.field("Settings");
    const channels = chooseChannels(listedChannels(file), context);
    const samples =
      file.field("Samples").optional((json) => packedSamples(json, channels)) ?? separateSamples(channels);
    if (settings.field("LoopCount").value)
      context.warn("The capture was made in bursts. Traffic between them is missing.");
    return {
      kind: "edges",
      format: "LogicAnalyzer capture (.lac)",
      header: headerAtRate(channels, settings.field("Frequency").number(1, 1e12)),
      chunks: rowsOf(samples, -1 >>> (32 - channels.length), burstGaps(settings)),
    };
  },
};
