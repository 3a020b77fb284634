import { best } from "../../support/arrays.js";
import { InputError } from "../../support/errors.js";
import { quoted } from "../../support/text.js";
import { CUT_SHORT, type Probe, type ReadContext } from "../format.js";
import { type Line, lineBatches } from "../text/encoding.js";
import { TimeReader } from "../text/numbers.js";
import { isComment, splitCells, type Table } from "../text/table.js";
import { isExportRow, type Layout, type RowValues } from "./layouts.js";
import { exportedValue, type Radix, radixOf } from "./values.js";

/** One word of an export. A line that the analyser was not given is undefined. */
export interface Transfer {
  readonly timeNs: number;
  data?: number;
  a0?: number;
}

/** Of several analysers, the one whose MISO looks most like A0, and then the busiest. */
function chooseAnalyser(rows: readonly RowValues[]): string | undefined {
  const names = [...new Set(rows.filter(({ data }) => data).map(({ analyser }) => analyser))];
  return best(names, (name) => {
    const own = rows.filter(({ analyser }) => analyser === name);
    const hasTwoLevels = new Set(own.map(({ a0 }) => a0).filter(Boolean)).size === 2;
    return (hasTwoLevels ? rows.length : 0) + own.length;
  });
}

class TransferParser {
  transfers: Transfer[] = [];
  private readonly times: TimeReader;
  private readonly radix: Radix;
  private analyser: string | undefined;
  private widestHex = 0;
  /** A line of words, which is a footer if no row follows it. */
  private stranger: InputError | undefined;

  constructor(
    private readonly table: Table,
    private readonly layout: Layout,
    private readonly context: ReadContext,
  ) {
    const sample = table.rows.map(layout.values);
    this.times = new TimeReader(layout.timeUnit);
    this.analyser = chooseAnalyser(sample);
    const cells = sample.filter(({ analyser }) => analyser === this.analyser).flatMap(({ data, a0 }) => [data, a0]);
    this.radix = radixOf(
      cells.filter(Boolean).flatMap((cell) => this.wordsOf(cell)),
      layout.usualRadix,
    );
  }

  parse({ text, number, isUnfinished }: Line): void {
    const cells = number < this.table.firstLine || isComment(text) ? [] : splitCells(text, this.table.delimiter);
    if (cells.length === 0 || text.trim() === "\x1a" || cells.join() === this.table.header.join()) return;
    const problem = (what: string): InputError => new InputError(`Line ${number}: ${what}.`);
    if (!isExportRow(cells) && !isUnfinished) {
      this.stranger ??= problem(`${quoted(text)} is not a row of the export`);
      return;
    }
    if (this.stranger) throw this.stranger;
    try {
      this.row(cells, problem, isUnfinished);
    } catch (error) {
      if (!isUnfinished) throw error;
      this.context.warn(CUT_SHORT);
    }
  }

  finish(): void {
    if (this.stranger) this.context.warn(`${this.stranger.message} It was passed over.`);
  }

  private row(cells: readonly string[], problem: (what: string) => InputError, isUnfinished: boolean): void {
    const { data, a0, analyser } = this.layout.values(cells);
    if (!data && !a0) return;
    this.analyser ??= analyser;
    if (analyser !== this.analyser) {
      this.context.warn(`The file mixes several analysers. Only ${quoted(this.analyser ?? "")} is read.`);
      return;
    }
    const time = cells[this.layout.timeColumn] ?? "";
    const timeNs = this.times.read(time);
    if (Number.isNaN(timeNs)) throw problem(`${quoted(time)} is not a time`);
    const last = a0 || data;
    if (isUnfinished && last.startsWith("0x") && last.length < this.widestHex) throw problem("the value is cut");
    this.widestHex = last.length;
    const [bytes, levels] = [data, a0].map((cell) => this.wordsOf(cell).map((word) => this.valueOf(word, problem)));
    for (let index = 0; index < Math.max(bytes.length, levels.length); index++) {
      const transfer = { timeNs, data: bytes[index], a0: levels[index] };
      const before = this.transfers.at(-1);
      // Some exports give MOSI and MISO a row each.
      const completes = (line: "data" | "a0"): boolean =>
        (before?.[line] === undefined) !== (transfer[line] === undefined);
      if (before?.timeNs === timeNs && completes("data") && completes("a0")) {
        before.data ??= transfer.data;
        before.a0 ??= transfer.a0;
      } else this.transfers.push(transfer);
    }
  }

  /** DSView's transfer rows hold several bytes in a cell. */
  private wordsOf(cell: string): string[] {
    if (!cell) return [];
    return this.layout.usualRadix === "hex" && cell.length > 2 ? cell.split(/ +/) : [cell];
  }

  private valueOf(word: string, problem: (what: string) => InputError): number {
    if (word === "." && this.layout.losesUnprintable)
      throw problem('"." can stand for any byte that has no character. Ask for the export in hexadecimal, with A0');
    const value = exportedValue(word, this.radix);
    if (value <= (this.layout.bus === "spi" ? 0xff : 0xffff)) return value;
    throw problem(
      `${quoted(word)} is not one ${this.layout.bus === "spi" ? "byte" : "word"}. Ask for the export in hexadecimal, with 8 bits a transfer and with A0`,
    );
  }
}

export async function* readTransfers(
  probe: Probe,
  table: Table,
  layout: Layout,
  context: ReadContext,
): AsyncGenerator<Transfer[]> {
  const parser = new TransferParser(table, layout, context);
  for await (const lines of lineBatches(probe)) {
    for (const line of lines) parser.parse(line);
    // The last waits, since its other half may be on the next line.
    yield parser.transfers.splice(0, parser.transfers.length - 1);
  }
  parser.finish();
  yield parser.transfers;
}
