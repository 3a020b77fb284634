import { ByteLengthParser } from "@serialport/parser-byte-length";
import { concatenated } from "../support/arrays.js";
import { link } from "./protocol.json";

export interface Frame {
  readonly type: number;
  readonly sequence: number;
  readonly payload: Uint8Array;
}

const CHECKED_BYTES = link.frameBytes - 2;

/** CRC-16/CCITT-FALSE. */
export function checksum(bytes: Uint8Array): number {
  let crc = 0xffff;
  for (const byte of bytes) {
    let top = (crc >> 8) ^ byte;
    top ^= top >> 4;
    crc = ((crc << 8) ^ (top << 12) ^ (top << 5) ^ top) & 0xffff;
  }
  return crc;
}

export function encodeFrame({ type, sequence, payload }: Frame): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(link.frameBytes);
  bytes.set([link.marker, type, sequence, payload.length]);
  bytes.set(payload, link.headerBytes);
  const crc = checksum(bytes.subarray(0, CHECKED_BYTES));
  bytes.set([crc, crc >> 8], CHECKED_BYTES);
  return bytes;
}

function decodeFrame(bytes: Uint8Array): Frame | undefined {
  const [marker, type, sequence, length] = bytes;
  const crc = bytes[CHECKED_BYTES] | (bytes[CHECKED_BYTES + 1] << 8);
  if (marker !== link.marker || length > link.payloadBytes || crc !== checksum(bytes.subarray(0, CHECKED_BYTES)))
    return undefined;
  return { type, sequence, payload: bytes.subarray(link.headerBytes, link.headerBytes + length) };
}

/** Cuts a byte stream into frames. The parser cannot slip, so after a bad frame a new one starts at the next marker. */
export class FrameSplitter {
  private parser: ByteLengthParser | undefined;
  /** What the parser has been given and has not yet made a good frame of. */
  private held: Uint8Array = new Uint8Array(0);

  push(bytes: Uint8Array): Frame[] {
    const frames: Frame[] = [];
    let input = bytes;
    while (input.length > 0) {
      if (!this.parser) {
        const start = input.indexOf(link.marker);
        if (start < 0) break;
        input = input.subarray(start);
        this.held = new Uint8Array(0);
        this.parser = new ByteLengthParser({ length: link.frameBytes });
      }
      const piece = input.subarray(0, link.frameBytes - this.held.length);
      input = input.subarray(piece.length);
      this.held = concatenated([this.held, piece]);
      this.parser.write(Buffer.from(piece));
      const block: Uint8Array | null = this.parser.read();
      if (!block) continue;
      const frame = decodeFrame(block);
      if (frame) frames.push(frame);
      else {
        input = concatenated([this.held.subarray(1), input]);
        this.parser = undefined;
      }
      this.held = new Uint8Array(0);
    }
    return frames;
  }
}
