import type { CycleLog } from "../../bus/cycles.js";
import { InputError } from "../../support/errors.js";
import { counted, quoted } from "../../support/text.js";
import { CUT_SHORT, type Format, type Probe, type ReadContext } from "../format.js";
import { lineBatches, splitLines } from "../text/encoding.js";
import { isMarkedByte, type Run, runsOf } from "./log-line.js";

/** Marked lines that make a log of a text in which most lines are something else. */
const ENOUGH_LINES = 4;

/** The radix of the bytes that carry no prefix: hex, unless the log shows otherwise. */
export function bareRadix(words: readonly string[], context: ReadContext): 10 | 16 {
  const bare = words.filter((word) => !isMarkedByte(word) && word.length < 8);
  if (bare.some((word) => /[a-f]|^0\d$/i.test(word))) return 16;
  if (bare.length < words.length || bare.some((word) => word.length === 3 && word[0] !== "0")) return 10;
  if (bare.some((word) => word.length > 1))
    context.warn("The bytes could be decimal or hex, and are read as hex. Print them with 0x to be sure.");
  return 16;
}

/** NaN for a word that is not a byte. */
export function byteOf(word: string, radix: 10 | 16): number {
  let text = radix === 16 ? `0x${word}` : /^\d+$/.test(word) ? word : "?";
  if (/^(0b)?[01]{8}$/i.test(word)) text = `0b${word.slice(-8)}`;
  else if (isMarkedByte(word)) text = `0x${word.replace(/^0x|^\$|h$/gi, "")}`;
  return Number(text) <= 0xff ? Number(text) : Number.NaN;
}

/** What firmware prints as it sends: "CMD 0xAF", "data: 00 FF", "A0=1 7E", "(L)0x11". */
export const PRINTED_LOG: Format = {
  open(probe, context) {
    const lines = splitLines(probe.text)
      .filter((line) => line.trim())
      .map(runsOf);
    const runs = lines.flat();
    const isWritten = (run: Run | undefined): boolean => run?.bytes.some((word) => word.length > 1) ?? false;
    // A mark alone on its line heads the lines of bytes below it.
    const marked = runs.filter(
      (run, at) =>
        run.kind !== undefined && isWritten(run.bytes.length || runs[at + 1]?.kind !== undefined ? run : runs[at + 1]),
    );
    const isMostlyRuns = lines.filter((line) => line.length > 0).length >= lines.length / 2;
    const areLevels = marked.every(({ isLevel }) => isLevel);
    // The first row of a table, such as "0,25", can look like a level and a byte.
    const isChance = areLevels && marked.length < runs.length / 2;
    if (marked.length < (isMostlyRuns && !isChance ? 1 : ENOUGH_LINES)) return undefined;
    const radix = bareRadix(
      runs.flatMap(({ bytes }) => bytes),
      context,
    );
    return {
      kind: "cycles",
      format: "printed log",
      kinds: areLevels ? "pins" : "meaning",
      fill: (log) => fill(probe, radix, log, context),
    };
  },
};

async function* fill(probe: Probe, radix: 10 | 16, log: CycleLog, context: ReadContext): AsyncGenerator<void> {
  let kind: number | undefined;
  let lastWord = "";
  const unmarked = { count: 0, first: 0 };
  for await (const lines of lineBatches(probe)) {
    for (const { text, number, isUnfinished } of lines) {
      const runs = runsOf(text);
      if (runs.length === 0 && text.trim()) kind = undefined;
      kind = runs[0]?.kind ?? kind;
      if (kind === undefined) {
        if (runs.length === 0 && !/0x[0-9a-f]{2}\b/i.test(text)) continue;
        unmarked.count++;
        unmarked.first ||= number;
        continue;
      }
      for (const run of runs) {
        kind = run.kind ?? kind;
        for (const word of run.bytes) {
          const byte = byteOf(word, radix);
          const isCut =
            isUnfinished && text.endsWith(word) && (Number.isNaN(byte) || (/^0x.$/i.test(word) && lastWord.length > 3));
          if (isCut) context.warn(CUT_SHORT);
          else if (Number.isNaN(byte)) throw new InputError(`Line ${number}: ${quoted(word)} is not a byte.`);
          else log.push(kind | byte, 0, 0);
          lastWord = word;
        }
      }
    }
    yield;
  }
  if (unmarked.count > 0) {
    context.warn(
      `Passed over ${counted(unmarked.count, "line")} with bytes not marked as command or data, from line ${unmarked.first}.`,
    );
  }
}
