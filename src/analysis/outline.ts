import { IndexList } from "../support/arrays.js";
import { bytesText, type Instruction, instructions, singleCycles } from "./listing.js";
import type { Position } from "./snapshot.js";
import type { Trace } from "./trace.js";

/** One line of the list as a page shows it. */
export interface Line extends Position, Pick<Instruction, "name" | "detail" | "kind" | "timeNs"> {
  readonly firstCycle: number;
  readonly bytes: string;
  readonly depth: number;
  /** Set for a line that can be opened and closed. */
  readonly isOpen?: boolean;
}

const BYTES_SHOWN = 4;

/** The list's lines: the trace's rows, less those in closed groups, plus the cycles of opened runs. */
export class Outline {
  private readonly openRuns = new Set<number>();
  private readonly closedGroups = new Set<number>();
  /** The rows that are listed, when not all are. */
  private shown: IndexList | undefined;
  private rowsSeen = 0;
  private inClosedGroup = false;

  constructor(private readonly trace: Trace) {}

  get length(): number {
    this.catchUp();
    return this.listedRuns().reduce((sum, { cycles }) => sum + cycles, this.shown?.length ?? this.rowsSeen);
  }

  toggle(row: number): void {
    const isGroup = this.trace.timeline.row(row).opensGroup;
    const toggled = isGroup ? this.closedGroups : this.openRuns;
    if (!toggled.delete(row)) toggled.add(row);
    if (isGroup) this.rebuild();
  }

  /** The line that shows a position or, if that is hidden, the nearest one before it. */
  lineOf({ row, cycle }: Position): number {
    this.catchUp();
    const index = this.indexOfRow(row);
    const above = this.listedRuns().reduce((sum, run) => sum + (run.index < index ? run.cycles : 0), 0);
    const isInside = cycle !== undefined && this.openRuns.has(row) && this.rowAt(index) === row;
    return index + above + (isInside ? 1 + cycle - this.trace.timeline.row(row).start.cycles : 0);
  }

  positionOf(line: number): Position {
    let index = line;
    for (const run of this.listedRuns()) {
      if (index <= run.index) break;
      if (index <= run.index + run.cycles) return { row: run.row, cycle: run.firstCycle + index - run.index - 1 };
      index -= run.cycles;
    }
    return { row: this.rowAt(index) };
  }

  lines(from: number, count: number): Line[] {
    const end = Math.min(from + count, this.length);
    const lines: Line[] = [];
    while (from + lines.length < end) {
      const { row, cycle } = this.positionOf(from + lines.length);
      const room = end - from - lines.length;
      if (cycle !== undefined) {
        const to = Math.min(cycle + room, this.trace.timeline.row(row).end.cycles);
        for (const single of singleCycles(this.trace, cycle, to))
          lines.push(this.lineFor(single, { row, cycle: single.cycle }));
        continue;
      }
      // Neighbouring rows share one replay.
      let rows = 1;
      while (rows < room && this.positionOf(from + lines.length + rows).row === row + rows) rows++;
      lines.push(
        ...Array.from(instructions(this.trace, row, row + rows), (item, offset) =>
          this.lineFor(item, { row: row + offset }),
        ),
      );
    }
    return lines;
  }

  private lineFor(instruction: Instruction, position: Position): Line {
    const { name, detail, kind, timeNs, words, inGroup, opensGroup, isRun, cycle } = instruction;
    let isOpen: boolean | undefined;
    if (opensGroup) isOpen = !this.closedGroups.has(position.row);
    else if (isRun && words.length > 1) isOpen = this.openRuns.has(position.row);
    const depth = Number(inGroup && !opensGroup) + Number(position.cycle !== undefined);
    return {
      ...position,
      name,
      detail,
      kind,
      timeNs,
      firstCycle: cycle,
      bytes: bytesText(words, BYTES_SHOWN),
      depth,
      isOpen,
    };
  }

  private rowAt(index: number): number {
    return this.shown ? this.shown.values[index] : index;
  }

  private indexOfRow(row: number): number {
    return this.shown ? Math.max(0, this.shown.countUpTo(row) - 1) : row;
  }

  private listedRuns(): { row: number; index: number; firstCycle: number; cycles: number }[] {
    return [...this.openRuns]
      .sort((a, b) => a - b)
      .filter((row) => this.rowAt(this.indexOfRow(row)) === row)
      .map((row) => {
        const { start, end } = this.trace.timeline.row(row);
        return { row, index: this.indexOfRow(row), firstCycle: start.cycles, cycles: end.cycles - start.cycles };
      });
  }

  private rebuild(): void {
    this.shown = this.closedGroups.size > 0 ? new IndexList() : undefined;
    this.rowsSeen = 0;
    this.inClosedGroup = false;
  }

  private catchUp(): void {
    const { timeline } = this.trace;
    for (let index = this.rowsSeen; this.shown && index < timeline.rowCount; index++) {
      const { inGroup, opensGroup } = timeline.row(index);
      if (opensGroup || !inGroup) this.inClosedGroup = this.closedGroups.has(index);
      if (opensGroup || !this.inClosedGroup) this.shown.push(index);
    }
    this.rowsSeen = timeline.rowCount;
  }
}
