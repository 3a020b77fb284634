/** The dot is driven. Where UNKNOWN is set too, this is what memory full of zeros would give. */
export const LIT = 1;
/** The dot depends on memory that was never seen written. */
export const UNKNOWN = 2;
/** The dot shows one of the addresses that the caller asked to have marked. */
export const MARKED = 4;
/** In a memory view: the glass does not show this dot. */
export const OFF_GLASS = 8;

export interface Picture {
  readonly width: number;
  readonly height: number;
  /** Row by row, one byte of flags a dot. */
  readonly dots: Uint8Array;
}

export function blankPicture(width: number, height: number): Picture {
  return { width, height, dots: new Uint8Array(width * height) };
}

export function countDots({ dots }: Picture, test: (dot: number) => unknown): number {
  let count = 0;
  for (const dot of dots) if (test(dot)) count++;
  return count;
}

/** One string a row: "#" lit, "." clear, "?" unknown. */
export function pictureRows({ width, height, dots }: Picture): string[] {
  return Array.from({ length: height }, (_, y) =>
    Array.from(dots.subarray(y * width, (y + 1) * width), (dot) => (dot & UNKNOWN ? "?" : ".#"[dot & LIT])).join(""),
  );
}
