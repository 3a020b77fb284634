import { EdgeBuffer } from "../signal/edge-buffer.js";
import type { EdgeChunk } from "../signal/edges.js";
import { concatenated, viewOf } from "../support/arrays.js";
import { InputError } from "../support/errors.js";
import { quoted } from "../support/text.js";
import { CUT_SHORT, type Format, type ReadContext } from "./format.js";
import { MAX_LINE_BYTES, tooLarge } from "./limits.js";
import { decodeText, type TextBlock, textBlocks } from "./text/encoding.js";
import { fourDigits } from "./text/numbers.js";
import { parseVcdHeader, type VcdHeader } from "./vcd-header.js";

const SPACE = 32;
const HASH = 0x23;
const ZERO = 0x30;
const oneByteText = new TextDecoder("latin1");

/** Value Change Dump, from analysers and from simulators. */
export const VCD: Format = {
  async open(probe, context) {
    if (!/^\s*\$(date|version|comment|timescale|scope|var)\s/m.test(probe.text.slice(0, 2000))) return undefined;
    const blocks = textBlocks(probe);
    let start: Uint8Array = new Uint8Array(0);
    let end: RegExpExecArray | null = null;
    let isUnfinished = false;
    while (!end) {
      const next = await blocks.next();
      if (next.done) throw new InputError("The VCD file is cut short: it ends inside its header.");
      if (start.length > MAX_LINE_BYTES) throw tooLarge("The VCD header", MAX_LINE_BYTES);
      start = concatenated([start, next.value.bytes]);
      isUnfinished = next.value.isUnfinished;
      end = /\$enddefinitions\s+\$end/.exec(oneByteText.decode(start));
    }
    const header = parseVcdHeader(decodeText(start.subarray(0, end.index)), context);
    const first = { bytes: start.subarray(end.index + end[0].length), isUnfinished };
    const { masks: _, ...signals } = header;
    return { kind: "edges", format: "VCD", header: signals, chunks: readChanges(header, first, blocks, context) };
  },
};

async function* readChanges(
  header: VcdHeader,
  first: TextBlock,
  rest: AsyncIterable<TextBlock>,
  context: ReadContext,
): AsyncGenerator<EdgeChunk> {
  const parser = new ChangeParser(header);
  const parse = ({ bytes, isUnfinished }: TextBlock): void => {
    try {
      parser.parse(bytes);
    } catch (error) {
      if (!isUnfinished) throw error;
      context.warn(CUT_SHORT);
    }
  };
  parse(first);
  for await (const block of rest) {
    yield parser.rows.take();
    parse(block);
  }
  parser.finish();
  yield parser.rows.take();
}

/** An x or z keeps the signal's last level. Before the first it counts as high, which is idle for CS and RES. */
class ChangeParser {
  readonly rows = new EdgeBuffer();
  private levels: number;
  private tick = 0;
  private hasValues = false;
  private inComment = false;
  /** The value of a vector or a real, until its identifier comes. */
  private value: string | undefined;
  /** Masks by identifier character, for the common one-character identifiers of channels that are kept. */
  private readonly shortMasks = new Int32Array(256);

  constructor(private readonly header: VcdHeader) {
    this.levels = (-1 >>> (32 - header.channels.length)) | 0;
    for (const [id, masks] of header.masks) if (id.length === 1) this.shortMasks[id.charCodeAt(0)] = masks[0] ?? 0;
  }

  parse(bytes: Uint8Array): void {
    const view = viewOf(bytes);
    for (let at = 0; at < bytes.length; at++) {
      if (!this.inComment && this.value === undefined) at = this.plainTokens(bytes, view, at);
      let token = "";
      for (; at < bytes.length && bytes[at] > SPACE; at++) token += String.fromCharCode(bytes[at]);
      if (token) this.token(token);
    }
  }

  /** Reads times and one-bit changes straight from the bytes, and returns where the first other token starts. */
  private plainTokens(bytes: Uint8Array, view: DataView, from: number): number {
    const { shortMasks, rows } = this;
    let levels = this.levels | 0;
    let now = +this.tick;
    let hasValues = this.hasValues;
    let at = from;
    while (at < bytes.length) {
      const first = bytes[at];
      if ((first | 1) === ZERO + 1) {
        const mask = shortMasks[bytes[at + 1]];
        if (mask === 0 || bytes[at + 2] > SPACE) break;
        levels = (levels & ~mask) | (mask & -(first & 1));
        hasValues = true;
        at += 3;
      } else if (first === HASH) {
        let end = at + 1;
        let tick = 0;
        for (let four = fourDigits(view, end); four >= 0; four = fourDigits(view, end)) {
          tick = tick * 10_000 + four;
          end += 4;
        }
        for (let digit = bytes[end] - ZERO; digit >= 0 && digit <= 9; digit = bytes[++end] - ZERO)
          tick = tick * 10 + digit;
        if (bytes[end] > SPACE || end === at + 1 || tick < now || tick > Number.MAX_SAFE_INTEGER) break;
        if (hasValues && tick > now) rows.push(now, levels);
        now = tick;
        at = end + 1;
      } else if (first <= SPACE) at++;
      else break;
    }
    this.levels = levels;
    this.tick = now;
    this.hasValues = hasValues;
    return at;
  }

  finish(): void {
    if (!this.hasValues) return;
    const { length } = this.rows;
    this.rows.push(this.tick, this.levels);
    if (this.rows.length === length) this.rows.pushEnd(this.tick);
  }

  private token(token: string): void {
    if (this.inComment) this.inComment = token !== "$end";
    else if (this.value !== undefined) {
      this.assign(token, this.value);
      this.value = undefined;
    } else if (token.startsWith("$")) this.inComment = token === "$comment";
    else if (/^b/i.test(token)) this.value = token.slice(1);
    else if (/^[rs]/i.test(token)) this.value = "x";
    else if (/^[01xzuwlh-]./i.test(token)) this.assign(token.slice(1), token[0]);
    else
      throw this.damaged(
        token.startsWith("#") ? `the time ${quoted(token)} is out of order` : `${quoted(token)} is not a value change`,
      );
  }

  private assign(id: string, value: string): void {
    const masks = this.header.masks.get(id);
    if (!masks) throw this.damaged(`the identifier ${quoted(id)} was never declared`);
    // A short vector is padded with 0, or with its first digit if that is x or z.
    const padding = value[0] === "1" ? "0" : value[0];
    for (let position = 0; position < masks.length; position++) {
      const digit = value[value.length - 1 - position] ?? padding;
      if (digit === "1" || digit === "H") this.levels |= masks[position];
      else if (digit === "0" || digit === "L") this.levels &= ~masks[position];
    }
    this.hasValues = true;
  }

  private damaged(problem: string): InputError {
    return new InputError(`The VCD file is damaged after #${this.tick}: ${problem}.`);
  }
}
