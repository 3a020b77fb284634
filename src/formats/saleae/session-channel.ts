import { viewOf } from "../../support/arrays.js";
import { InputError } from "../../support/errors.js";
import { ASK_FOR_CSV } from "../refusals.js";
import { SESSION_MEMBER, SIGNATURE_BYTES, signatureOf } from "./signature.js";

const FLIPS_A_BATCH = 1 << 14;
const INDEX_ENTRY_BYTES = 20;

interface Chunk {
  readonly begin: number;
  readonly end: number;
  readonly level: number;
  readonly runs: Uint8Array;
}

export interface SessionChannel {
  readonly hertz: number;
  /** The samples that are on screen. Chunks also hold what the user has trimmed away. */
  readonly first: number;
  readonly last: number;
  readonly chunks: readonly Chunk[];
}

const damaged = (): InputError =>
  new InputError(`The .sal file is damaged, or has a layout that is not known. ${ASK_FOR_CSV}`);

class Cursor {
  private at = SIGNATURE_BYTES;

  constructor(private readonly bytes: Uint8Array) {}

  take(length: number): Uint8Array {
    if (this.at + length > this.bytes.length) throw damaged();
    this.at += length;
    return this.bytes.subarray(this.at - length, this.at);
  }

  count(): number {
    const value = Number(viewOf(this.take(8)).getBigUint64(0, true));
    if (!Number.isSafeInteger(value)) throw damaged();
    return value;
  }

  optionalCount(): number | undefined {
    return this.take(1)[0] ? this.count() : undefined;
  }
}

function readChunk(cursor: Cursor, version: number): Chunk {
  const [begin, end] = [cursor.count(), cursor.count()];
  if (version === 2) return { begin, end, level: cursor.take(2)[0] & 1, runs: cursor.take(cursor.count()) };
  cursor.take(24);
  const runs = cursor.take(cursor.count());
  // The first entry of the index, after two offsets, has the starting level.
  const index = cursor.take(cursor.count() * INDEX_ENTRY_BYTES);
  return { begin, end, level: index[16] & 1, runs };
}

/** One digital-N.bin of a .sal file. Saleae does not publish the layout, so only the versions seen are read. */
export function parseSessionChannel(bytes: Uint8Array): SessionChannel {
  const signature = signatureOf(bytes);
  if (!signature) throw damaged();
  const { version, type } = signature;
  if (type !== SESSION_MEMBER || (version !== 1 && version !== 2)) {
    throw new InputError(
      `The channels of this .sal file have version ${version}, type ${type}; only versions 1 and 2 of type ${SESSION_MEMBER} are known. ${ASK_FOR_CSV}`,
    );
  }
  const cursor = new Cursor(bytes);
  const hertz = viewOf(cursor.take(25)).getFloat64(1, true);
  if (!(hertz >= 1 && hertz <= 1e12)) throw damaged();
  const [first, last] = [cursor.optionalCount(), cursor.optionalCount()];
  const chunks: Chunk[] = [];
  for (let left = cursor.count(); left > 0; left--) {
    const chunk = readChunk(cursor, version);
    if (chunk.begin < (chunks.at(-1)?.end ?? 0)) throw damaged();
    chunks.push(chunk);
  }
  return {
    hertz,
    first: Math.max(first ?? 0, chunks[0]?.begin ?? 0),
    last: Math.min(last ?? Infinity, chunks.at(-1)?.end ?? 0),
    chunks,
  };
}

/** Ticks count from the sample `zero`. */
export function* sessionFlips({ chunks }: SessionChannel, zero: number, last: number): Generator<number[], number> {
  let flips: number[] = [];
  let level = 0;
  for (const { begin, end, runs, level: startLevel } of chunks) {
    let sample = begin;
    for (let at = 0, runLevel = startLevel; at < runs.length; runLevel ^= 1) {
      if (runLevel !== level) flips.push(sample - zero);
      level = runLevel;
      // A big-endian length less one: six bits in the first byte and seven in the others, under a bit for "more".
      let hasMore = runs[at] & 0x40;
      let length = runs[at++] & 0x3f;
      for (; hasMore; at++) {
        hasMore = runs[at] & 0x80;
        length = length * 128 + (runs[at] & 0x7f);
      }
      sample += length + 1;
      if (sample > end) throw damaged();
      if (flips.length < FLIPS_A_BATCH) continue;
      yield flips;
      flips = [];
    }
    if (sample !== end) throw damaged();
  }
  yield flips;
  return last - zero;
}
