import { spawnSync } from "node:child_process";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { CycleLog } from "../../src/bus/cycles.js";
import { createDecoder } from "../../src/bus/decode.js";
import { BUSES } from "../../src/bus/wiring.js";
import { sliceChunk } from "../../src/signal/edges.js";
import { scratch } from "../support/cli.js";
import { sigrokPath } from "../support/tools.js";
import { pins, SEED, textOf, vcdOf } from "../support/traces.js";

const RESET = -1;

describe.each(BUSES)("%s", (bus) => {
  it("decodes what was encoded, wherever the chunks are cut", () => {
    const step = fc.oneof(
      { weight: 20, arbitrary: fc.nat(bus === "spi" ? 0x1ff : 0x3ff) },
      { weight: 1, arbitrary: fc.constant(RESET) },
    );
    const cuts = fc.array(fc.integer({ min: 1, max: 40 }), { minLength: 1 });
    const property = fc.property(
      fc.array(step, { maxLength: 80 }),
      fc.constantFrom(0, 1),
      cuts,
      (steps, commandLevel, sizes) => {
        const { rows, wiring } = pins(
          (encoder) => {
            for (const word of steps) word === RESET ? encoder.reset() : encoder.cycle(word);
          },
          { bus, commandLevel },
        );
        const log = new CycleLog();
        const decoder = createDecoder(log, { wiring, commandLevel, tickNs: 1, samplePeriodNs: 1 });
        for (let from = 0, n = 0; from < rows.length; from += sizes[n++ % sizes.length]) {
          decoder.feed(sliceChunk(rows, from, from + sizes[n % sizes.length]));
        }
        expect(textOf(log)).toEqual(textOf(CycleLog.of(steps.filter((word) => word !== RESET))));
        expect(log.events).toHaveLength(
          steps.filter((word, index) => word === RESET && steps[index - 1] !== RESET).length,
        );
      },
    );
    fc.assert(property, { seed: SEED, numRuns: 300 });
  });
});

it.skipIf(!sigrokPath)("encodes SPI that sigrok reads as the same bytes", () => {
  const file = scratch("spi.vcd", vcdOf(pins("AF 81 26 (01 80 5A)")));
  const { stdout } = spawnSync(sigrokPath, [
    "-i",
    file,
    "-P",
    "spi:clk=SCL:mosi=SDA:cs=CS:cpol=1:cpha=1",
    "-A",
    "spi=mosi-data",
  ]);
  expect(String(stdout).match(/\w\w$/gm)).toEqual(["AF", "81", "26", "01", "80", "5A"]);
});
