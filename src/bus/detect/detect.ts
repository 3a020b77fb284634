import type { Channel, EdgeChunk } from "../../signal/edges.js";
import { best } from "../../support/arrays.js";
import { counted, inert, listed } from "../../support/text.js";
import {
  BUS_ROLES,
  BUSES,
  type Bus,
  busName,
  channelList,
  DATA_ROLES,
  NEEDED_ROLES,
  type Role,
  type RoleChoices,
  resolveRoleChoices,
  type Wiring,
} from "../wiring.js";
import { edgeCounts } from "./activity.js";
import { completeNamed, overrules, withLateGates } from "./completion.js";
import { parallelTrials } from "./parallel-search.js";
import { rolesForName, rolesFromNames } from "./role-names.js";
import { serialTrials } from "./serial-search.js";
import { CONVINCING_FIT, type Judge, LEAST_FIT, type Search, type Trial } from "./trial.js";

export interface WiringRequest {
  readonly bus?: Bus;
  readonly map?: RoleChoices;
}

export interface DetectedWiring {
  readonly wiring: Wiring;
  readonly reason: string;
  /** Another reading that came close. */
  readonly runnerUp?: string;
  /** Set when the signals overruled the names, which may also mean that the board is miswired. */
  readonly warning?: string;
}

const CLOSE = 0.9;
const INIT_CYCLES = 12;

function trialsOf(search: Search, buses: readonly Bus[]): Trial[] {
  const parallel = parallelTrials(
    search,
    buses.filter((bus) => bus !== "spi"),
  );
  const isSettled = parallel.some(({ fit, commands }) => fit > 0.85 && commands > 10);
  const serial = buses.includes("spi") && !isSettled ? serialTrials(search) : [];
  return [...parallel, ...serial].filter(({ fit }) => fit >= LEAST_FIT).sort((a, b) => b.score - a.score);
}

/** A fault such as a stuck A0 turns the picture into bad commands, but leaves the init in front of it sound. */
function signalTrials(search: Search, buses: readonly Bus[]): Trial[] {
  const trials = trialsOf(search, buses);
  if (trials.length > 0) return trials;
  const judge: Judge = (log, bus) => ({
    ...search.judge(log, bus),
    fit: search.judge(log.slice(0, Math.min(log.length, INIT_CYCLES)), bus).fit,
  });
  return trialsOf(
    { ...search, judge },
    buses.filter((bus) => bus === "spi"),
  ).filter(({ fit }) => fit >= CONVINCING_FIT);
}

/** "a0=CH3, cs=CH2": the roles in which one wiring differs from another. */
function differences(wiring: Wiring, other: Wiring, channels: readonly Channel[]): string {
  const assigned = BUS_ROLES[wiring.bus]
    .filter((role) => wiring.roles[role] !== other.roles[role])
    .map((role) => `${role}=${inert(channels[wiring.roles[role] ?? -1]?.name ?? "none")}`);
  return [...(wiring.bus === other.bus ? [] : [busName(wiring.bus)]), ...assigned].join(", ");
}

function describeTrial({ fit, commands, wiring }: Trial): string {
  const lines = DATA_ROLES.flatMap((role) => wiring.roles[role] ?? []);
  const turns = new Set(lines.slice(1).map((line, bit) => line > lines[bit]));
  const order = turns.size > 1 ? "; the data lines are in no order, so check them" : "";
  const doubt = fit < CONVINCING_FIT ? ", which is weak, so check the roles" : "";
  return `from the signals: the first ${counted(commands, "command")} then fit a known chip by ${Math.round(fit * 100)} %${doubt}${order}`;
}

/** Finds the bus and the role of each channel. What the user gives is kept; names are believed while they make sense. */
export function detectWiring(
  channels: readonly Channel[],
  rows: EdgeChunk,
  request: WiringRequest,
  judge: Judge,
): DetectedWiring | { problem: string } {
  const chosen = resolveRoleChoices(request.map ?? {}, channels);
  const search = { rows, chosen, judge, edges: edgeCounts(rows, channels.length) };
  const mapped = Object.keys(chosen.roles) as Role[];
  const fitting = BUSES.filter((bus) => mapped.every((role) => BUS_ROLES[bus].includes(role)));
  const buses = request.bus ? [request.bus] : fitting.length > 0 ? fitting : BUSES;
  const candidates = buses.map((bus) => {
    const wanted = BUS_ROLES[bus].filter((role) => !chosen.absent.has(role));
    const roles = rolesFromNames(channels, wanted, chosen.roles);
    return { bus, roles, missing: NEEDED_ROLES[bus].filter((role) => roles[role] === undefined) };
  });
  const { bus, roles, missing } =
    best(candidates, (c) => Object.keys(c.roles).length - 20 * c.missing.length) ?? candidates[0];

  const named = missing.length
    ? undefined
    : completeNamed({ bus, roles, csActiveHigh: chosen.csActiveHigh }, channels, search);
  const isGiven = NEEDED_ROLES[bus].every((role) => mapped.includes(role));
  const [found, ...others] =
    named && (isGiven || (named.fit >= CONVINCING_FIT && named.hasData)) ? [] : signalTrials(search, buses);
  if (named) {
    if (found && overrules(found, named)) {
      return {
        wiring: withLateGates(found.wiring, search),
        reason: describeTrial(found),
        runnerUp: `as the channels are named: ${differences(named.wiring, found.wiring, channels)}`,
        warning: `The traffic makes sense only with ${differences(found.wiring, named.wiring, channels)}, against the channel names. If the names are right, the panel is wired wrongly.`,
      };
    }
    const added = differences(named.wiring, { bus, roles }, channels);
    const isFlipped = named.wiring.csActiveHigh && !chosen.csActiveHigh;
    return {
      wiring: named.wiring,
      reason: `${isGiven ? "as given" : "from the channel names"}${added ? `; ${added} from the signals` : ""}`,
      warning: isFlipped
        ? "CS is high during the traffic, so it is read as active-high. If that pin is the chip's /CS1, the chip hears nothing."
        : undefined,
    };
  }
  // Telling names that lack one line, most often A0, mean that it was not probed.
  const isOnlyUnprobed =
    !found ||
    (found.fit < CONVINCING_FIT && channels.every(({ name }) => rolesForName(name).size > 0 && !/^d\d/i.test(name)));
  if (isOnlyUnprobed) {
    return {
      problem:
        `No channel found for ${listed(missing.map((role) => role.toUpperCase()))} of the ${busName(bus)} bus, by name or from the signals. ` +
        `${channelList(channels)} Assign roles with --map, as in --map ${missing[0]}=${channels[0].number}.`,
    };
  }
  const rival = others.find(({ wiring }) => differences(wiring, found.wiring, channels) !== "");
  return {
    wiring: withLateGates(found.wiring, search),
    reason: describeTrial(found),
    warning:
      found.fit < CONVINCING_FIT
        ? "The channel roles are a weak guess. Correct them with --map if the listing makes no sense."
        : undefined,
    runnerUp:
      rival && rival.score > CLOSE * found.score ? differences(rival.wiring, found.wiring, channels) : undefined,
  };
}
