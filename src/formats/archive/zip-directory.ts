// Layouts from PKWARE's APPNOTE.TXT, sections 4.3 and 4.5.3.
import { viewOf } from "../../support/arrays.js";
import { chunksOf, type Input } from "../input.js";
import { MAX_BUFFERED_BYTES } from "../limits.js";
import { decodeText } from "../text/encoding.js";

export const STORED = 0;
const LOCAL_HEADER = 0x04034b50;
const DIRECTORY_ENTRY = 0x02014b50;
const DIRECTORY_END = 0x06054b50;
const ZIP64_LOCATOR = 0x07064b50;
const DATA_DESCRIPTOR = 0x08074b50;
const SIZES_FOLLOW = 8;
const OVERFLOWED = 0xffffffff;

export interface ZipEntry {
  readonly name: string;
  readonly flags: number;
  readonly method: number;
  readonly crc: number;
  readonly packedSize: number;
  readonly size: number;
  readonly offset: number;
  /** False for the member that a cut runs through. */
  readonly isWhole: boolean;
}

/** Replaces overflowed 32-bit values, in order, with those of the Zip64 extra field. */
function widened(values: number[], extra: Uint8Array): number[] {
  const view = viewOf(extra);
  for (let at = 0; at + 4 <= extra.length; at += 4 + view.getUint16(at + 2, true)) {
    if (view.getUint16(at, true) !== 1) continue;
    let next = at - 4;
    return values.map((value) => {
      if (value !== OVERFLOWED) return value;
      next += 8;
      return next + 8 <= extra.length ? Number(view.getBigUint64(next, true)) : value;
    });
  }
  return values;
}

async function locateDirectory(input: Input): Promise<{ offset: number; size: number } | undefined> {
  const tailStart = Math.max(0, input.size - 0x10100);
  const tail = viewOf(await input.read(tailStart, input.size - tailStart));
  let end = tail.byteLength - 22;
  while (end >= 0 && tail.getUint32(end, true) !== DIRECTORY_END) end--;
  if (end < 0) return undefined;
  if (end < 20 || tail.getUint32(end - 20, true) !== ZIP64_LOCATOR) {
    return { size: tail.getUint32(end + 12, true), offset: tail.getUint32(end + 16, true) };
  }
  const record = viewOf(await input.read(Math.min(input.size, Number(tail.getBigUint64(end - 12, true))), 56));
  if (record.byteLength < 56) return undefined;
  return { size: Number(record.getBigUint64(40, true)), offset: Number(record.getBigUint64(48, true)) };
}

/** Undefined if the directory is missing or damaged. */
export async function readDirectory(input: Input): Promise<ZipEntry[] | undefined> {
  const place = await locateDirectory(input);
  if (!place || place.offset + place.size > input.size || place.size > MAX_BUFFERED_BYTES) return undefined;
  const bytes = await input.read(place.offset, place.size);
  const view = viewOf(bytes);
  const entries: ZipEntry[] = [];
  for (let at = 0; at < bytes.length; ) {
    if (at + 46 > bytes.length || view.getUint32(at, true) !== DIRECTORY_ENTRY) return undefined;
    const nameEnd = at + 46 + view.getUint16(at + 28, true);
    const extraEnd = nameEnd + view.getUint16(at + 30, true);
    const narrow = [24, 20, 42].map((field) => view.getUint32(at + field, true));
    const [size, packedSize, offset] = widened(narrow, bytes.subarray(nameEnd, extraEnd));
    const name = decodeText(bytes.subarray(at + 46, nameEnd));
    const [flags, method] = [8, 10].map((field) => view.getUint16(at + field, true));
    entries.push({ name, flags, method, crc: view.getUint32(at + 16, true), packedSize, size, offset, isWhole: true });
    at = extraEnd + view.getUint16(at + 32, true);
  }
  return entries;
}

/** Finds the descriptor that ends a member whose sizes were not known when its header was written. */
async function findDescriptor(input: Input, start: number): Promise<DataView | undefined> {
  let offset = start;
  for await (const chunk of chunksOf(input, start)) {
    for (let at = chunk.indexOf(0x50); at >= 0; at = chunk.indexOf(0x50, at + 1)) {
      if (at + 2 < chunk.length && (chunk[at + 1] !== 0x4b || chunk[at + 2] !== 7)) continue;
      const view = viewOf(await input.read(offset + at, 16));
      const matches = view.byteLength === 16 && view.getUint32(0, true) === DATA_DESCRIPTOR;
      if (matches && view.getUint32(8, true) === offset + at - start) return view;
    }
    offset += chunk.length;
  }
  return undefined;
}

/** Walks the members from the start of an archive that has lost its end. */
export async function salvageDirectory(input: Input): Promise<ZipEntry[]> {
  const entries: ZipEntry[] = [];
  for (let offset = 0; offset + 30 <= input.size; ) {
    const header = viewOf(await input.read(offset, 30));
    if (header.getUint32(0, true) !== LOCAL_HEADER) break;
    const [flags, method, nameLength, extraLength] = [6, 8, 26, 28].map((field) => header.getUint16(field, true));
    const start = offset + 30 + nameLength + extraLength;
    if (start > input.size) break;
    const rest = await input.read(offset + 30, nameLength + extraLength);
    let crc = header.getUint32(14, true);
    let [size, packedSize] = widened(
      [header.getUint32(22, true), header.getUint32(18, true)],
      rest.subarray(nameLength),
    );
    if (flags & SIZES_FOLLOW) {
      const descriptor = await findDescriptor(input, start);
      [crc, packedSize, size] = descriptor
        ? [4, 8, 12].map((field) => descriptor.getUint32(field, true))
        : [0, input.size, 0];
    }
    const name = decodeText(rest.subarray(0, nameLength));
    entries.push({ name, flags, method, crc, packedSize, size, offset, isWhole: start + packedSize <= input.size });
    offset = start + packedSize + (flags & SIZES_FOLLOW ? 16 : 0);
  }
  return entries;
}
