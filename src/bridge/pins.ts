import { BUS_ROLES, type Bus, DATA_ROLES, type Role, type RoleMap, type Wiring } from "../bus/wiring.js";
import { pin } from "./protocol.json";

/** The GPIO number of each role. */
export const BRIDGE_PINS = {
  scl: pin.rd,
  sda: pin.d0 + 7,
  a0: pin.a0,
  cs: pin.cs,
  res: pin.res,
  wr: pin.wr,
  rd: pin.rd,
  e: pin.rd,
  rw: pin.wr,
  ...Object.fromEntries(DATA_ROLES.map((role, bit) => [role, pin.d0 + bit])),
} as Readonly<Record<Role, number>>;

/** A wiring in which each channel is the GPIO of that number. */
export function bridgeWiring(bus: Bus): Wiring {
  const roles: RoleMap = Object.fromEntries(BUS_ROLES[bus].map((role) => [role, BRIDGE_PINS[role]]));
  return { bus, roles };
}

export function pinMask(roles: readonly Role[]): number {
  return roles.reduce((mask, role) => mask | (1 << BRIDGE_PINS[role]), 0);
}
