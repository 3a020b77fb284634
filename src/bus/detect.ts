import type { Channel, EdgeChunk } from "../signal/edges.js";
import { best } from "../support/arrays.js";
import { listed } from "../support/text.js";
import { leadingBits } from "./alignment.js";
import { rolesFromNames } from "./role-names.js";
import {
  BUS_ROLES,
  BUSES,
  type Bus,
  busName,
  channelList,
  NEEDED_ROLES,
  type RoleChoices,
  resolveRoleChoices,
  type Wiring,
} from "./wiring.js";

export interface WiringRequest {
  readonly bus?: Bus;
  readonly map?: RoleChoices;
}

export interface DetectedWiring {
  readonly wiring: Wiring;
  readonly reason: string;
  /** Another reading that came close. */
  readonly runnerUp?: string;
}

export function detectWiring(
  channels: readonly Channel[],
  rows: EdgeChunk,
  request: WiringRequest,
): DetectedWiring | { problem: string } {
  const chosen = resolveRoleChoices(request.map ?? {}, channels);
  const candidates = (request.bus ? [request.bus] : BUSES).map((bus) => {
    const wanted = BUS_ROLES[bus].filter((role) => !chosen.absent.has(role));
    const roles = rolesFromNames(channels, wanted, chosen.roles);
    return { bus, roles, missing: NEEDED_ROLES[bus].filter((role) => roles[role] === undefined) };
  });
  const { bus, roles, missing } =
    best(candidates, (c) => Object.keys(c.roles).length - 20 * c.missing.length) ?? candidates[0];
  if (missing.length > 0) {
    return {
      problem:
        `No channel found for ${listed(missing.map((role) => role.toUpperCase()))} of the ${busName(bus)} bus. ` +
        `${channelList(channels)} Assign roles with --map, as in --map ${missing[0]}=${channels[0].number}.`,
    };
  }
  const wiring = { bus, roles, csActiveHigh: chosen.csActiveHigh };
  return {
    wiring: { ...wiring, leadingBits: bus === "spi" ? leadingBits(rows, wiring) : 0 },
    reason: "from the channel names",
  };
}
