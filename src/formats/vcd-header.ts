import type { Channel, SignalHeader } from "../signal/edges.js";
import { InputError } from "../support/errors.js";
import { quoted } from "../support/text.js";
import { chooseChannels } from "./channel-choice.js";
import type { ReadContext } from "./format.js";
import { parseFrequency, unitNs } from "./text/numbers.js";

/** Wider vectors are memories and counters, not pins. */
const WIDEST_VECTOR = 32;

interface Bit extends Channel {
  readonly id: string;
  /** Counted from the right-hand end of the variable's value. */
  readonly position: number;
}

export interface VcdHeader extends SignalHeader {
  /** For each identifier, the channel mask of each of its bits from the right; 0 for a bit that is not read. */
  readonly masks: ReadonlyMap<string, readonly number[]>;
}

function bitsOf(declaration: string[], firstNumber: number): Bit[] {
  const [type, size, id, ...words] = declaration;
  const width = Number(size);
  if (/^(real|realtime|string|event|parameter)$/.test(type) || !(width >= 1 && width <= WIDEST_VECTOR)) return [];
  const reference = words.join(" ").replace(/ \[/, "[");
  if (width === 1) return [{ name: reference, number: firstNumber, id, position: 0 }];
  const [, name = reference, left = width - 1, right = 0] = /^(.*)\[(\d+):(\d+)\]$/.exec(reference) ?? [];
  const step = Number(left) >= Number(right) ? 1 : -1;
  return Array.from({ length: width }, (_, position) => ({
    name: `${name}[${Number(right) + position * step}]`,
    number: firstNumber + position,
    id,
    position,
  }));
}

/** Parses everything before $enddefinitions (IEEE 1364, section 18.2). */
export function parseVcdHeader(text: string, context: ReadContext): VcdHeader {
  const bits: Bit[] = [];
  const masks = new Map<string, number[]>();
  let tickNs: number | undefined;
  let block: string[] = [];
  for (const token of text.split(/\s+/)) {
    if (token !== "$end") {
      if (block.length > 0 || token.startsWith("$")) block.push(token);
      continue;
    }
    const [keyword, ...words] = block;
    block = [];
    // Simulators declare one signal again in every scope that it passes through.
    if (keyword === "$var" && words.length >= 4 && !masks.has(words[2])) {
      masks.set(words[2], []);
      bits.push(...bitsOf(words, bits.length));
    } else if (keyword === "$timescale") {
      const [, count, unit = ""] = /^([\d.]+)(\D+)$/.exec(words.join("")) ?? [];
      tickNs = Number(count) * (unitNs(unit) ?? Number.NaN);
      if (!(tickNs > 0))
        throw new InputError(`The VCD timescale ${quoted(words.join(" "))} is not a time such as "1 ns".`);
    }
  }
  if (bits.length === 0) throw new InputError("The VCD file declares no logic signals, only analog ones or none.");

  const chosen = chooseChannels(bits, context);
  for (const [index, { id, position }] of chosen.entries()) {
    const list = masks.get(id) ?? [];
    while (list.length <= position) list.push(0);
    list[position] = 1 << index;
  }
  // The timescale is not the sample period, but libsigrok gives the rate in a comment.
  const rate = parseFrequency(/Acquisition\s+with\s+\S+\s+channels\s+at\s+([\d.]+\s*\w+)/.exec(text)?.[1]);
  const channels = chosen.map(({ name, number }) => ({ name, number }));
  return { channels, masks, tickNs: tickNs ?? 1000, timed: tickNs !== undefined, samplePeriodNs: rate && 1e9 / rate };
}
