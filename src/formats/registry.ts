import { InputError } from "../support/errors.js";
import { Zip } from "./archive/zip.js";
import { CYCLES_FILE } from "./cycles-file.js";
import { CUT_SHORT, type Format, type Probe, type ReadContext, type Recording } from "./format.js";
import { chunksOf, type Input, startsWith } from "./input.js";
import { LEVEL_TABLE } from "./level-table.js";
import { SAVED_FILE } from "./saved-file.js";
import { SIGROK_SESSION } from "./sigrok-session.js";
import { textOfHead } from "./text/encoding.js";
import { VCD } from "./vcd.js";

/** Tried in order, so the formats with the surest marks come first. */
const FORMATS: readonly Format[] = [SAVED_FILE, SIGROK_SESSION, VCD, CYCLES_FILE, LEVEL_TABLE];

const HEAD_BYTES = 1 << 16;

/** Tells a file's format by its content, and starts reading it. */
export async function openRecording([input]: readonly Input[], context: ReadContext): Promise<Recording> {
  if (input.size === 0) throw new InputError("The file is empty.");
  const head = await input.read(0, HEAD_BYTES);
  const zip = startsWith(head, "PK\x03\x04") ? await Zip.open(input) : undefined;
  if (zip?.isCutShort) context.warn(CUT_SHORT);
  const text = zip ? "" : textOfHead(head, head.length < HEAD_BYTES);
  const probe: Probe = { name: input.name, stream: () => chunksOf(input), head, text, zip };
  for (const format of FORMATS) {
    const recording = await format.open(probe, context);
    if (recording) return recording;
  }
  if (zip?.isCutShort)
    throw new InputError("The archive is cut short before anything that could be read. Ask for it again.");
  if (/^\W*time\b.*[,;\t]/i.test(text) && !/[\r\n]\s*\S/.test(text))
    throw new InputError("The file has a header but no rows.");
  throw new InputError(
    "This is not a trace in a known format. Use a sigrok .sr, a VCD, a raw CSV export or a .cycles file.",
  );
}
