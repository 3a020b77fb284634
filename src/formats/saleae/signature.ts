import { viewOf } from "../../support/arrays.js";
import { startsWith } from "../input.js";

export const SIGNATURE_BYTES = 16;
export const DIGITAL_EXPORT = 0;
export const ANALOG_EXPORT = 1;
export const SESSION_MEMBER = 100;

/** How every binary file of Logic 2 starts. Undefined for any other file. */
export function signatureOf(bytes: Uint8Array): { version: number; type: number } | undefined {
  if (bytes.length < SIGNATURE_BYTES || !startsWith(bytes, "<SALEAE>")) return undefined;
  return { version: viewOf(bytes).getInt32(8, true), type: viewOf(bytes).getInt32(12, true) };
}
