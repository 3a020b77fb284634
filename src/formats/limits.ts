import { InputError } from "../support/errors.js";

export const MAX_UNPACKED_BYTES = 8 * 2 ** 30;
/** For what must be held whole: metadata, JSON, and an archive inside another. */
export const MAX_BUFFERED_BYTES = 500 * 2 ** 20;
export const MAX_LINE_BYTES = 16 * 2 ** 20;

export function tooLarge(subject: string, limit: number): InputError {
  const size = limit >= 2 ** 30 ? `${limit / 2 ** 30} GiB` : `${limit / 2 ** 20} MiB`;
  return new InputError(`${subject} is larger than the limit of ${size}. Export a shorter time range.`);
}
