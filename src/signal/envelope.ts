import type { EdgeStore } from "./edge-store.js";

/** For each column of a view, the channels that are high at some moment in it, and those that are low. */
export interface Envelope {
  readonly high: Int32Array;
  readonly low: Int32Array;
}

/** Costs at most a block of rows for each column, however many edges are in view. */
export function envelopeOf(edges: EdgeStore, fromTick: number, toTick: number, columns: number): Envelope {
  const [high, low] = [new Int32Array(columns), new Int32Array(columns)];
  const scale = columns / (toTick - fromTick);
  const columnOf = (tick: number): number => Math.floor((tick - fromTick) * scale);
  let column = columnOf(edges.firstTick);
  let held = edges.block(edges.blockAt(fromTick)).levels[0];
  const note = (highs: number, lows: number): void => {
    if (column < 0 || column >= columns) return;
    high[column] |= highs;
    low[column] |= lows;
  };
  /** The levels last until that column, and into it. */
  const holdUntil = (next: number): void => {
    for (let at = Math.max(0, column); at <= Math.min(next, columns - 1); at++) {
      high[at] |= held;
      low[at] |= ~held;
    }
    column = next;
  };

  for (let index = edges.blockAt(fromTick); index < edges.blockCount && column < columns; index++) {
    const { firstTick, lastTick, steps, levels, changed } = edges.block(index);
    const first = columnOf(firstTick);
    const last = columnOf(lastTick);
    if (last - first <= 1) {
      holdUntil(first);
      // Its changes are smeared over its two columns at most.
      note(changed, changed);
      column = last;
      note(changed, changed);
      held = levels[levels.length - 1];
      continue;
    }
    let [anyHigh, anyLow] = [0, 0];
    let nextColumnTick = -Infinity;
    for (let row = 0, tick = firstTick; row < steps.length; row++) {
      tick += steps[row];
      if (tick >= nextColumnTick) {
        note(anyHigh, anyLow);
        holdUntil(columnOf(tick));
        [anyHigh, anyLow, nextColumnTick] = [0, 0, fromTick + (column + 1) / scale];
      }
      held = levels[row];
      anyHigh |= held;
      anyLow |= ~held;
    }
    note(anyHigh, anyLow);
  }
  holdUntil(Math.max(column, Math.min(columns, columnOf(edges.lastTick))));
  return { high, low };
}

/** The tick of the change nearest to a tick, on any of the given channels, within that block and its neighbours. */
export function nearestEdge(edges: EdgeStore, tick: number, mask: number): number | undefined {
  let nearest: number | undefined;
  let previous: number | undefined;
  let blocksLeft = 3;
  for (const { ticks, levels, length } of edges.chunks(Math.max(0, edges.blockAt(tick) - 1))) {
    for (let row = 0; row < length; row++) {
      const isEdge = ((previous ?? levels[row]) ^ levels[row]) & mask;
      if (isEdge && Math.abs(ticks[row] - tick) < Math.abs((nearest ?? Infinity) - tick)) nearest = ticks[row];
      previous = levels[row];
    }
    if (--blocksLeft === 0) break;
  }
  return nearest;
}
