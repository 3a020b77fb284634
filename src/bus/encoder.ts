import { EdgeBuffer } from "../signal/edge-buffer.js";
import type { Channel, EdgeChunk } from "../signal/edges.js";
import { InputError } from "../support/errors.js";
import { type BusEvent, COMMAND, type CommandLevel, type CycleLog, KIND_MASK, READ, READ_BIT } from "./cycles.js";
import { type Bus, DATA_ROLES, maskOf, type Role, type RoleMap, type Wiring } from "./wiring.js";

const CHANNEL_ORDER: Readonly<Record<Bus, readonly Role[]>> = {
  spi: ["scl", "sda", "a0", "cs", "res"],
  "8080": [...DATA_ROLES, "a0", "cs", "wr", "rd", "res"],
  "6800": [...DATA_ROLES, "a0", "cs", "e", "rw", "res"],
};

export interface EncoderOptions {
  readonly bus: Bus;
  readonly commandLevel: CommandLevel;
  /** Half a serial clock, or one step of a parallel cycle. The default suits every chip at 2.7 V and above. */
  readonly stepNs?: number;
  /** How long RES is low, and how long the bus rests afterwards. */
  readonly resetNs?: number;
}

/** Turns cycles into pin activity, with times in nanoseconds. */
export class BusEncoder {
  readonly channels: readonly Channel[];
  readonly wiring: Wiring;
  readonly rows = new EdgeBuffer();
  timeNs = 0;
  private readonly stepNs: number;
  private levels = 0;

  constructor(private readonly options: EncoderOptions) {
    const order = CHANNEL_ORDER[options.bus];
    const roles: RoleMap = Object.fromEntries(order.map((role, index) => [role, index]));
    this.channels = order.map((role, number) => ({ name: role.toUpperCase(), number }));
    this.wiring = { bus: options.bus, roles };
    this.stepNs = options.stepNs ?? 250;
    this.set({ scl: 1, cs: 1, res: 1, wr: 1, rd: 1 });
  }

  /** Drives the given pins, then lets one step pass. */
  set(pins: Partial<Record<Role, number>>): void {
    for (const role in pins) {
      const mask = maskOf(this.wiring.roles, role as Role);
      this.levels = pins[role as Role] ? this.levels | mask : this.levels & ~mask;
    }
    this.rows.push(this.timeNs, this.levels);
    this.timeNs += this.stepNs;
  }

  wait(ns: number): void {
    this.timeNs += ns;
  }

  reset(): void {
    const { resetNs = 4e6 } = this.options;
    this.set({ res: 0 });
    this.wait(resetNs);
    this.set({ res: 1 });
    this.wait(resetNs);
  }

  cycle(word: number): void {
    const kind = word & KIND_MASK;
    const isRead = word & READ_BIT;
    const a0 = isRead ? Number(kind === READ) : Number(kind !== COMMAND) ^ this.options.commandLevel;
    if (this.options.bus === "spi") {
      if (isRead) throw new InputError("The serial bus cannot carry reads. Choose the 8080 or 6800 bus.");
      this.shift(word, 8, a0);
      return;
    }
    this.set({ cs: 0, a0, rw: isRead });
    this.levels = (this.levels & ~0xff) | (word & 0xff);
    this.set({ e: 1, wr: isRead, rd: Number(!isRead) });
    this.set({ e: 0, wr: 1, rd: 1 });
    this.set({ cs: 1 });
  }

  /** Sends the top `bits` bits of a byte in one serial selection. */
  shift(byte: number, bits: number, a0: number): void {
    this.set({ cs: 0, a0 });
    for (let bit = 7; bit > 7 - bits; bit--) {
      this.set({ scl: 0, sda: (byte >> bit) & 1 });
      this.set({ scl: 1 });
    }
    this.set({ cs: 1 });
  }

  /** Encodes a log in chunks. A cycle starts no earlier than its recorded time, so pauses are kept. */
  *encode(log: CycleLog): Generator<EdgeChunk> {
    const origin = Math.min(log.timesNs[0] - log.spansNs[0], log.events[0]?.timeNs ?? Infinity) - this.timeNs;
    const waitUntil = (ns: number): void => {
      this.timeNs = Math.max(this.timeNs, Math.round((ns - origin) / this.stepNs) * this.stepNs);
    };
    let nextEvent = 0;
    for (let index = 0; index <= log.length; index++) {
      for (; log.events[nextEvent]?.cycle === index; nextEvent++) {
        waitUntil(log.events[nextEvent].timeNs);
        this.event(log.events[nextEvent]);
      }
      if (index === log.length) break;
      waitUntil(log.timesNs[index] - log.spansNs[index]);
      this.cycle(log.words[index]);
      if (this.rows.length > 60_000) yield this.rows.take();
    }
    this.rows.pushEnd(this.timeNs);
    yield this.rows.take();
  }

  private event({ kind, amount }: BusEvent): void {
    if (kind === "reset") this.reset();
    else if (kind === "partial-byte" && this.options.bus === "spi") this.shift(0, amount, 0);
  }
}
