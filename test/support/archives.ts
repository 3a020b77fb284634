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
