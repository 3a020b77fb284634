import type { Format } from "../format.js";
import { allBytes } from "../input.js";
import { MAX_PASTED_BYTES } from "../limits.js";
import { decodeText } from "../text/encoding.js";
import { followAssembly } from "./assembly.js";
import { followC } from "./c-calls.js";
import { kindOfName } from "./names.js";

const ASSEMBLY = /^[ \t]*(?:\w+:[ \t]*)?MOV[ \t]+\w+[ \t]*[,，][ \t]*#/im;
const C_CALL = /\b(\w+)[ \t]*\(([^\r\n]{1,200}?)\)[ \t]*(?:[;；,/]|$)/gm;
const C_FILE = /^[ \t]*(?:#include\b|#define\b|(?:static |const )*(?:void|unsigned char|uint8_t) )/m;

function looksLikeC(text: string): boolean {
  const names = [...text.matchAll(C_CALL)].flatMap(([, name, given]) => [name, ...(given.match(/\b[A-Z_]+\b/g) ?? [])]);
  return C_FILE.test(text) || names.some((name) => kindOfName(name) !== undefined);
}

/** Straight-line calls of a display driver, in C or in 8051 assembly. */
export const DRIVER_CODE: Format = {
  async open({ text, stream }, context) {
    const isAssembly = ASSEMBLY.test(text) && !C_FILE.test(text);
    if (!isAssembly && !looksLikeC(text)) return undefined;
    // Code copied from a Chinese manual has full-width punctuation.
    const source = decodeText(await allBytes(stream, "The source code", MAX_PASTED_BYTES)).normalize("NFKC");
    const transcript = isAssembly ? followAssembly(source) : followC(source);
    if (transcript.words.length === 0 && !transcript.leavesOutCode) return undefined;
    return {
      kind: "cycles",
      format: isAssembly ? "8051 assembly" : "C driver calls",
      kinds: "meaning",
      async *fill(log) {
        transcript.writeTo(log, context);
        yield;
      },
    };
  },
};
