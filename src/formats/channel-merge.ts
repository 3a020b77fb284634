import { EdgeBuffer } from "../signal/edge-buffer.js";
import type { EdgeChunk } from "../signal/edges.js";

/** Batches of the ticks, in order, at which one channel flips. It starts low. Returns the tick where it ends. */
export type Flips = AsyncIterator<ArrayLike<number>, number> | Iterator<ArrayLike<number>, number>;

const ROWS_A_CHUNK = 1 << 14;

/** Rows from channels that are stored apart. Flips up to `startTick` set the first row; the first to end ends all. */
export async function* mergeChannels(channels: readonly Flips[], startTick: number): AsyncGenerator<EdgeChunk> {
  const rows = new EdgeBuffer();
  const batches: ArrayLike<number>[] = channels.map(() => []);
  const positions = new Uint32Array(channels.length);
  const nextTicks = new Float64Array(channels.length);
  let endTick = Infinity;

  async function refill(channel: number): Promise<void> {
    let next = await channels[channel].next();
    while (!next.done && next.value.length === 0) next = await channels[channel].next();
    if (next.done) endTick = Math.min(endTick, next.value);
    else batches[channel] = next.value;
    positions[channel] = 0;
    nextTicks[channel] = next.done ? Infinity : next.value[0];
  }

  for (const channel of channels.keys()) await refill(channel);
  let tick = startTick;
  let levels = 0;
  for (;;) {
    let earliest = 0;
    for (let channel = 1; channel < nextTicks.length; channel++)
      if (nextTicks[channel] < nextTicks[earliest]) earliest = channel;
    const nextTick = nextTicks[earliest];
    if (nextTick === Infinity || nextTick > endTick) break;
    if (nextTick > tick) {
      rows.push(tick, levels);
      tick = nextTick;
      if (rows.length >= ROWS_A_CHUNK) yield rows.take();
    }
    levels ^= 1 << earliest;
    if (++positions[earliest] < batches[earliest].length) nextTicks[earliest] = batches[earliest][positions[earliest]];
    else await refill(earliest);
  }
  rows.push(tick, levels);
  if (endTick > tick) rows.pushEnd(endTick);
  yield rows.take();
}
