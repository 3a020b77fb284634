import { strToU8, zipSync } from "fflate";
import { samplesOf } from "./traces.js";

export function zipOf(members, level = 6) {
  const entries = Object.entries(members).map(([name, content]) => [
    name,
    typeof content === "string" ? strToU8(content) : content,
  ]);
  return zipSync(Object.fromEntries(entries), { level });
}

/** A sigrok session at 4 MHz, with the channels on the given bits of each sample. */
export function sigrokOf(
  encoder,
  { unitSize = 2, bits = encoder.channels.map((_, bit) => bit), parts = 1, rate = "4 MHz" } = {},
) {
  const samples = samplesOf(encoder, 250);
  const bytes = new Uint8Array(samples.length * unitSize);
  for (const [index, sample] of samples.entries()) {
    for (const [channel, bit] of bits.entries())
      bytes[index * unitSize + (bit >> 3)] |= ((sample >> channel) & 1) << (bit & 7);
  }
  const probes = encoder.channels.map(({ name }, channel) => `probe${bits[channel] + 1}=${name}\n`).join("");
  const members = {
    version: "2",
    metadata: `[device 1]\ncapturefile=logic-1\nsamplerate=${rate}\nunitsize = ${unitSize}\n${probes}`,
  };
  const step = Math.ceil(samples.length / parts) * unitSize;
  for (let part = 0; part < parts; part++)
    members[`logic-1-${part + 1}`] = bytes.subarray(part * step, (part + 1) * step);
  return zipOf(members);
}

/** Little-endian fields, given as [type, value] with the type named as DataView does, or as text or bytes. */
export function packed(...fields) {
  const parts = fields.map((field) => {
    if (!Array.isArray(field)) return Buffer.from(field);
    const [type, value] = field;
    const view = new DataView(new ArrayBuffer(Number(/\d+/.exec(type)[0]) / 8));
    view[`set${type}`](0, type.startsWith("Big") ? BigInt(value) : value, true);
    return new Uint8Array(view.buffer);
  });
  return new Uint8Array(Buffer.concat(parts));
}

const u64 = (value) => ["BigUint64", value];
const f64 = (value) => ["Float64", value];
const saleaeMark = (version, type) => packed("<SALEAE>", ["Int32", version], ["Int32", type]);
const levelsOf = (encoder, channel) => samplesOf(encoder, 250).map((sample) => (sample >> channel) & 1);

/** A DSView session at 4 MHz, on every second probe. */
export function dsviewOf(encoder, { blockBytes = 301, mode = 0 } = {}) {
  const probes = encoder.channels.map(({ name }, channel) => `probe${channel * 2} = ${name}\n`).join("");
  const total = samplesOf(encoder, 250).length;
  const members = {
    header: `[version]\nversion = 2\n[header]\ndevice mode = ${mode}\ntotal samples = ${total}\nsamplerate = 4 MHz\n${probes}`,
  };
  for (const channel of encoder.channels.keys()) {
    const bytes = new Uint8Array(Math.ceil(total / 8));
    for (const [index, level] of levelsOf(encoder, channel).entries()) bytes[index >> 3] |= level << (index & 7);
    for (let block = 0; block * blockBytes < bytes.length; block++)
      members[`L-${channel * 2}/${block}`] = bytes.subarray(block * blockBytes, (block + 1) * blockBytes);
  }
  return zipOf(members);
}

function runBytes(levels) {
  const bytes = [];
  for (const { length } of levels.join("").match(/0+|1+/g)) {
    const digits = [];
    let value = length - 1;
    for (; value >= 64; value >>= 7) digits.unshift((value & 0x7f) | (digits.length ? 0x80 : 0));
    bytes.push(value | (digits.length ? 0x40 : 0), ...digits);
  }
  return Uint8Array.from(bytes);
}

function salChunk(levels, begin, version) {
  const runs = runBytes(levels);
  const range = [u64(begin), u64(begin + levels.length)];
  if (version !== 1) return packed(...range, ["Uint16", levels[0]], u64(runs.length), runs);
  const index = [u64(1), u64(0), u64(0), ["Uint32", levels[0]]];
  return packed(...range, u64(levels.length), u64(4e6), u64(1), u64(runs.length), runs, ...index);
}

/** A Logic 2 capture at 4 MHz. `trim` is the first and last sample that the user has kept. */
export function salOf(encoder, { version = 2, begin = 0, trim = [], data = {}, level = 6 } = {}) {
  const members = {};
  for (const channel of encoder.channels.keys()) {
    const levels = levelsOf(encoder, channel);
    const half = levels.length >> 1;
    const window = [0, 1].flatMap((end) => (trim.length ? [["Uint8", 1], u64(trim[end])] : [["Uint8", 0]]));
    members[`digital-${channel}.bin`] = packed(
      saleaeMark(version, 100),
      ...[["Uint8", 1], f64(4e6), u64(0), f64(0), ...window, u64(2)],
      salChunk(levels.slice(0, half), begin, version),
      salChunk(levels.slice(half), begin + half, version),
    );
  }
  const channelOf = (number) => ({ type: "Digital", [version === 1 ? "index" : "deviceChannel"]: number });
  const rowOf = ({ name, number }) => ({
    name,
    ...(version === 1 ? channelOf(number) : { channel: channelOf(number) }),
  });
  members["meta.json"] = JSON.stringify({
    data: { rowsSettings: encoder.channels.map(rowOf), ...data },
    binData: encoder.channels.map(({ number }) => ({ ...channelOf(number), file: `./digital-${number}.bin` })),
  });
  return zipOf(members, level);
}

/** The files of a Logic 2 binary export, by name. */
export function binaryExportOf({ channels, rows }, version = 0) {
  const files = channels.map((_, channel) => {
    const levelAt = (row) => (rows.levels[row] >> channel) & 1;
    const ticks = rows.ticks.subarray(0, rows.length).filter((_, row) => row > 0 && levelAt(row) !== levelAt(row - 1));
    const start = version === 0 ? [["Uint32", levelAt(0)]] : [u64(1), ["Uint32", levelAt(0)], f64(4e6)];
    const times = new Uint8Array(ticks.map((tick) => tick / 1e9).buffer);
    const span = [f64(0), f64(rows.ticks[rows.length - 1] / 1e9)];
    return [`digital_${channel}.bin`, packed(saleaeMark(version, 0), ...start, ...span, u64(ticks.length), times)];
  });
  return Object.fromEntries(files);
}

/** A LogicAnalyzer capture at 4 MHz, as the given major version of the program saves it. */
export function lacOf(encoder, version) {
  const samples = samplesOf(encoder, 250);
  const channels = encoder.channels.map(({ name }, channel) => ({
    ChannelNumber: channel + 8,
    ChannelName: name,
    Samples: version === 6 ? Buffer.from(levelsOf(encoder, channel)).toString("base64") : undefined,
  }));
  const isOld = version === 3;
  return JSON.stringify({
    Settings: { Frequency: 4e6, CaptureChannels: channels.map((channel) => (isOld ? channel.ChannelNumber : channel)) },
    Samples: version === 6 ? null : samples.map(isOld ? Number : String),
    ChannelTexts: isOld ? channels.map(({ ChannelName }) => ChannelName) : undefined,
  });
}
