import type { EdgeChunk, SignalHeader } from "../signal/edges.js";
import { frequency } from "../support/text.js";

const FIRST_IDENTIFIER = 33;

/** The coarsest VCD unit, in ps, that holds every tick exactly; where none does, one far finer than a tick. */
function unitFor(tickNs: number): number {
  const tickPs = tickNs * 1000;
  let unit = 10 ** Math.floor(Math.log10(tickPs));
  while (unit > 1 && tickPs % unit !== 0 && tickPs / unit < 40) unit /= 10;
  return Math.max(1, Math.min(unit, 1e12));
}

function timescale(unitPs: number): string {
  const step = Math.floor(Math.log10(unitPs) / 3);
  return `${unitPs / 1000 ** step} ${["ps", "ns", "us", "ms", "s"][step]}`;
}

/** VCD times cannot be negative, so a capture that starts before its trigger is moved to start at 0. */
export function* writeVcd(header: SignalHeader, chunks: Iterable<EdgeChunk>): Generator<string> {
  const { channels, tickNs, samplePeriodNs, timed } = header;
  const unit = unitFor(tickNs);
  const identifiers = channels.map((_, index) => String.fromCharCode(FIRST_IDENTIFIER + index));
  const rate = timed && samplePeriodNs && frequency(1e9 / samplePeriodNs);
  yield [
    "$version lcdscope $end",
    ...(rate ? [`$comment Acquisition with ${channels.length}/${channels.length} channels at ${rate} $end`] : []),
    ...(timed ? [`$timescale ${timescale(unit)} $end`] : []),
    "$scope module bus $end",
    ...channels.map(
      ({ name }, index) => `$var wire 1 ${identifiers[index]} ${name.replace(/[\s$\p{Cc}]/gu, "_") || index} $end`,
    ),
    "$upscope $end",
    "$enddefinitions $end\n",
  ].join("\n");

  let previous: number | undefined;
  let origin: number | undefined;
  for (const { ticks, levels, length } of chunks) {
    let text = "";
    for (let row = 0; row < length; row++) {
      origin ??= Math.min(0, ticks[row]);
      const changed = previous === undefined ? -1 : levels[row] ^ previous;
      text += `#${Math.round(((ticks[row] - origin) * tickNs * 1000) / unit)}`;
      for (let index = 0; index < channels.length; index++) {
        if (changed & (1 << index)) text += ` ${(levels[row] >>> index) & 1}${identifiers[index]}`;
      }
      text += "\n";
      previous = levels[row];
    }
    yield text;
  }
}
