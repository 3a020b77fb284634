import { partitionPoint } from "../support/arrays.js";
import { type EdgeChunk, emptyChunk } from "./edges.js";

const BLOCK_ROWS = 4096;

/** Rows as steps from the row before, in the narrowest arrays that hold them: two bytes a row on a dense SPI capture. */
export interface EdgeBlock {
  readonly firstTick: number;
  readonly lastTick: number;
  readonly steps: Uint8Array | Uint16Array | Uint32Array | Float64Array;
  readonly levels: Uint8Array | Uint16Array | Int32Array;
  /** The channels that change in this block, counting its first row. */
  readonly changed: number;
}

/** Every row of a capture, kept compactly. */
export class EdgeStore {
  private readonly sealed: EdgeBlock[] = [];
  private readonly open = emptyChunk(BLOCK_ROWS);

  constructor(private readonly channelCount: number) {}

  get blockCount(): number {
    return this.sealed.length + Math.sign(this.open.length);
  }

  get firstTick(): number {
    return this.sealed[0]?.firstTick ?? this.open.ticks[0];
  }

  get lastTick(): number {
    return this.open.length > 0 ? this.open.ticks[this.open.length - 1] : (this.sealed.at(-1)?.lastTick ?? 0);
  }

  append({ ticks, levels, length }: EdgeChunk): void {
    const { open } = this;
    for (let from = 0; from < length; ) {
      const to = Math.min(length, from + BLOCK_ROWS - open.length);
      open.ticks.set(ticks.subarray(from, to), open.length);
      open.levels.set(levels.subarray(from, to), open.length);
      open.length += to - from;
      from = to;
      if (open.length < BLOCK_ROWS) continue;
      this.sealed.push(this.pack());
      open.length = 0;
    }
  }

  block(index: number): EdgeBlock {
    return this.sealed[index] ?? this.pack();
  }

  /** The block that holds the levels at a tick. */
  blockAt(tick: number): number {
    if (this.open.length > 0 && tick >= this.open.ticks[0]) return this.sealed.length;
    return Math.max(0, partitionPoint(this.sealed.length, (index) => this.sealed[index].firstTick <= tick) - 1);
  }

  /** The rows again, a block at a time. */
  *chunks(fromBlock = 0): Generator<EdgeChunk> {
    const { ticks, levels } = emptyChunk(BLOCK_ROWS);
    for (let index = fromBlock; index < this.blockCount; index++) {
      const block = this.block(index);
      const { steps } = block;
      for (let row = 0, tick = block.firstTick; row < steps.length; row++) {
        tick += steps[row];
        ticks[row] = tick;
      }
      levels.set(block.levels);
      yield { ticks, levels, length: steps.length };
    }
  }

  private pack(): EdgeBlock {
    const { ticks, levels, length } = this.open;
    let widest = 0;
    let changed = levels[0] ^ (this.sealed.at(-1)?.levels.at(-1) ?? levels[0]);
    for (let row = 1; row < length; row++) {
      const step = ticks[row] - ticks[row - 1];
      STEPS[row] = step;
      if (step > widest) widest = step;
      changed |= levels[row] ^ levels[row - 1];
    }
    const Steps =
      widest < 2 ** 8 ? Uint8Array : widest < 2 ** 16 ? Uint16Array : widest < 2 ** 32 ? Uint32Array : Float64Array;
    const Levels = this.channelCount <= 8 ? Uint8Array : this.channelCount <= 16 ? Uint16Array : Int32Array;
    return {
      firstTick: ticks[0],
      lastTick: ticks[length - 1],
      steps: new Steps(STEPS.subarray(0, length)),
      levels: new Levels(levels.subarray(0, length)),
      changed,
    };
  }
}

/** Scratch space for packing. The first step is always 0. */
const STEPS = new Float64Array(BLOCK_ROWS);
