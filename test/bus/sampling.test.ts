import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { CycleLog } from "../../src/bus/cycles.js";
import { createDecoder } from "../../src/bus/decode.js";
import { rolesForName, rolesFromNames } from "../../src/bus/detect/role-names.js";
import { BUS_ROLES } from "../../src/bus/wiring.js";
import { EdgeBuffer } from "../../src/signal/edge-buffer.js";
import { open, pins, SEED, send, textOf, vcdOf } from "../support/traces.js";

const decoded = async (drive, bus = "spi", settings = {}) =>
  (await open(vcdOf(pins(drive, { bus })), { chip: "st7565r", ...settings })).log;

function clockOut(bus, byte, bits = 8, before = () => ({})) {
  for (let bit = 7; bit > 7 - bits; bit--) {
    bus.set({ scl: 0, sda: (byte >> bit) & 1, ...before(bit) });
    bus.set({ scl: 1 });
  }
}

const dataLines = (byte) => Object.fromEntries([0, 1, 2, 3, 4, 5, 6, 7].map((bit) => [`d${bit}`, (byte >> bit) & 1]));

describe("SPI", () => {
  it("takes A0 at the eighth clock only", async () => {
    const log = await decoded((bus) => {
      bus.set({ cs: 0 });
      clockOut(bus, 0xaf, 8, (bit) => ({ a0: bit > 0 ? 1 : 0 }));
      clockOut(bus, 0x55, 8, (bit) => ({ a0: bit > 0 ? 0 : 1 }));
    });
    expect(textOf(log)).toEqual(["C AF", "D 55"]);
  });

  it("drops a partial byte when CS ends, and ignores clocks for other devices", async () => {
    const log = await decoded((bus) => {
      bus.shift(0xe3, 7, 0);
      clockOut(bus, 0x12);
      send(bus, "A2");
    });
    expect(textOf(log)).toEqual(["C A2"]);
    expect(log.events).toMatchObject([{ kind: "partial-byte", cycle: 0, amount: 7 }]);
  });

  it("ignores clocks while RES is low, which also clears the shifter", async () => {
    const log = await decoded((bus) => {
      bus.set({ cs: 0 });
      clockOut(bus, 0xff, 3);
      bus.set({ res: 0 });
      clockOut(bus, 0x12);
      bus.set({ res: 1 });
      clockOut(bus, 0xa2);
    });
    expect(textOf(log)).toEqual(["C A2"]);
  });

  it("needs neither CS nor RES", async () => {
    expect(textOf(await decoded("B0 (5A)", "spi", { map: { cs: "none", res: "none" } }))).toEqual(["C B0", "D 5A"]);
  });
});

describe("parallel", () => {
  it("ends a 6800 write when CS rises while E is still high", async () => {
    const log = await decoded((bus) => {
      for (const change of [{ cs: 0 }, dataLines(0xe2), { e: 1 }, { cs: 1 }, dataLines(0xff), { e: 0 }])
        bus.set(change);
    }, "6800");
    expect(textOf(log)).toEqual(["C E2"]);
  });

  it("accepts CS as the only strobe", async () => {
    const log = await decoded((bus) => {
      for (const change of [{ e: 1 }, dataLines(0x2f), { cs: 0 }, { cs: 1 }, { a0: 1 }, { cs: 0 }, { cs: 1 }])
        bus.set(change);
    }, "6800");
    expect(textOf(log)).toEqual(["C 2F", "D 2F"]);
  });

  it("takes the byte from before the edge when data changes in the same sample", async () => {
    const log = await decoded((bus) => {
      for (const change of [{ cs: 0 }, { wr: 0, ...dataLines(0xaf) }, { wr: 1, a0: 1, ...dataLines(0) }])
        bus.set(change);
    }, "8080");
    expect(textOf(log)).toEqual(["C AF"]);
  });

  it("decodes the writes when RD is not probed", async () => {
    expect(textOf(await decoded("S:60 AF R:12 (34)", "8080", { map: { rd: "none" } }))).toEqual(["C AF", "D 34"]);
  });
});

describe("channel names", () => {
  it.each([
    ["SCK", "scl"],
    ["lcd_mosi", "sda"],
    ["D/C", "a0"],
    ["command/data", "a0"],
    ["RS", "a0"],
    ["CS#", "cs"],
    ["LCD_nCS", "cs"],
    ["/RST", "res"],
    ["R/W", "rw"],
    ["DB7", "d7"],
    ["data[3]", "d3"],
    ["片选", "cs"],
  ])("reads %s as %s", (name, role) => {
    expect([...rolesForName(name).keys()]).toEqual([role]);
  });

  it("prefers the display's chip select to another device's", () => {
    const channels = ["FLASH_CS", "LCD_CS"].map((name, number) => ({ name, number }));
    expect(rolesFromNames(channels, BUS_ROLES.spi, {})).toEqual({ cs: 1 });
  });
});

it("finds the same on the serial decoder's quick way as row by row", () => {
  const pulse = fc.record({
    pin: fc.constantFrom(...Array(24).fill(1), 2, 2, 2, 3, 3, 3, 4, 8),
    gap: fc.integer({ min: 1, max: 12 }),
  });
  const property = fc.property(fc.array(pulse, { minLength: 600, maxLength: 900 }), (changes) => {
    const rows = new EdgeBuffer();
    let [tick, levels] = [0, 0];
    for (const { pin, gap } of changes) {
      [tick, levels] = [tick + gap, levels ^ pin];
      rows.push(tick, levels);
    }
    const [quick, slow] = [0, Infinity].map((patience) => {
      const log = new CycleLog();
      const wiring = { bus: "spi", roles: { scl: 0, sda: 1, a0: 2, cs: 3 } };
      const decoder = createDecoder(log, {
        wiring,
        commandLevel: 0,
        tickNs: 10,
        samplePeriodNs: 10,
        limits: { clockPeriod: 60, a0Setup: 50, csSetup: 50 },
      });
      Object.assign(decoder, { patience }).feed(rows);
      return JSON.stringify([log.slice(0), decoder.observed, decoder.gauges], (key, value) =>
        key === "log" ? undefined : value,
      );
    });
    expect(quick).toBe(slow);
  });
  fc.assert(property, { seed: SEED, numRuns: 60 });
});
