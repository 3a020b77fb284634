import type { Channel } from "../../signal/edges.js";
import { range } from "../../support/arrays.js";
import { BUS_ROLES, type Role, type Wiring } from "../wiring.js";
import { Activity } from "./activity.js";
import { GateSearch } from "./gates.js";
import { CONVINCING_FIT, isScrambled, LEAST_FIT, type Search, SOUND_FIT, type Trial, tryWiring } from "./trial.js";

const FEWEST_COMMANDS = 8;

function activityOf({ roles, bus }: Wiring, search: Search, mostRows?: number): Activity {
  const keep = Object.values(roles).reduce((mask, channel) => mask | (1 << channel), 0);
  return new Activity(search, roles.scl ?? roles.wr ?? roles.e ?? 0, bus === "6800" ? 0 : 1, { keep, mostRows });
}

/** Reads and resets may come only after the part of the sample that the search decodes. */
export function withLateGates(wiring: Wiring, search: Search): Wiring {
  const spare = range(search.edges.length).filter((channel) => !Object.values(wiring.roles).includes(channel));
  if (spare.length === 0) return wiring;
  const activity = activityOf(wiring, search, 200_000);
  const whole = new GateSearch(search, activity, spare).complete(tryWiring(activity.rows, wiring, search.judge)).wiring;
  // The one line left that rests as the read line does is taken for it, in case reads come later still.
  const [role, level] = whole.bus === "8080" ? (["rd", 1] as const) : (["rw", 0] as const);
  const resting = spare.filter((line) => search.edges[line] === 0 && ((search.rows.levels[0] >>> line) & 1) === level);
  const isOpen = whole.bus !== "spi" && whole.roles[role] === undefined && !search.chosen.absent.has(role);
  if (!isOpen || resting.length !== 1 || whole.roles.res === undefined) return whole;
  return { ...whole, roles: { ...whole.roles, [role]: resting[0] } };
}

/** The named wiring, with the polarity of CS and any lines that have no telling name taken from the signals. */
export function completeNamed(wiring: Wiring, channels: readonly Channel[], search: Search): Trial {
  const { roles } = wiring;
  const activity = activityOf(wiring, search);
  let trial = tryWiring(activity.rows, wiring, search.judge);
  // A CS that never moves is a fault to report, not a polarity.
  if (roles.cs !== undefined && search.edges[roles.cs] > 0 && trial.fit < CONVINCING_FIT && !wiring.csActiveHigh) {
    const flipped = tryWiring(activity.rows, { ...wiring, csActiveHigh: true }, search.judge);
    if (flipped.score > 2 * trial.score && flipped.fit >= LEAST_FIT) trial = flipped;
  }
  const isAnonymous = (name: string): boolean =>
    /^\W*(ch(an(nel)?)?|d|dio|in(put)?|probe|gp(io)?|pin|通道)?[\W_]*\d+\W*$/i.test(name);
  const spare = range(channels.length).filter((channel) => isAnonymous(channels[channel].name));
  return spare.length > 0 ? new GateSearch(search, activity, spare).complete(trial) : trial;
}

/** Dropping a CS or RES that blocks all traffic would hide the very fault; only a different use of a channel counts. */
export function contradicts(found: Wiring, named: Wiring): boolean {
  const roleOf = (channel: number): Role | undefined =>
    BUS_ROLES[found.bus].find((role) => found.roles[role] === channel);
  return BUS_ROLES[named.bus].some((role) => {
    const channel = named.roles[role];
    if (channel === undefined) return false;
    const isReplaced = found.roles[role] !== undefined && found.roles[role] !== channel;
    return isReplaced || (roleOf(channel) ?? role) !== role;
  });
}

/** Whether a reading from the signals is so much better than the named one that the names must mislead. */
export function overrules(found: Trial, named: Trial): boolean {
  const addsData = found.hasData && !named.hasData && found.commands >= named.commands && found.fit >= named.fit;
  // With few commands, or a free choice of the data lines' order, some reading fits any bytes by chance.
  const isSure = found.fit >= SOUND_FIT && found.commands >= FEWEST_COMMANDS && !isScrambled(found.wiring);
  return isSure && (found.score > 3 * named.score || addsData) && contradicts(found.wiring, named.wiring);
}
