import { rolesForName } from "../bus/detect/role-names.js";
import { type Channel, MAX_CHANNELS } from "../signal/edges.js";
import type { ReadContext } from "./format.js";

/** Of more channels than a row holds, keeps those that the user mapped, then those named like bus signals. */
export function chooseChannels<T extends Channel>(all: readonly T[], context: ReadContext): T[] {
  if (all.length <= MAX_CHANNELS) return [...all];
  const mapped = new Set(Object.values(context.map).map((choice) => choice.replace(/^!?#?/, "").toLowerCase()));
  const rank = ({ name, number }: Channel): number =>
    mapped.has(name.toLowerCase()) || mapped.has(String(number))
      ? -1000
      : Math.min(1000, ...rolesForName(name).values());
  const kept = new Set(
    all
      .map((channel) => ({ channel, rank: rank(channel) }))
      .sort((a, b) => a.rank - b.rank)
      .slice(0, MAX_CHANNELS)
      .map(({ channel }) => channel),
  );
  context.warn(`Only ${MAX_CHANNELS} of the ${all.length} channels are read. Name any other that is needed in --map.`);
  return all.filter((channel) => kept.has(channel));
}
