import { data, READ, STATUS } from "../bus/cycles.js";
import { findPanel } from "../panels/catalogue.js";
import type { ExampleId } from "./catalogue.js";
import { thermostat } from "./pictures.js";
import { Recorder } from "./recorder.js";
import { overlappingLayers, textOverGraphics } from "./text-over-graphics.js";

const FRAME_PAUSE_NS = 45e6;

function thermostatFrames(): Recorder {
  const recorder = new Recorder("hs12864tg10b", "spi").setUp().draw(thermostat(0)).switchOn();
  for (const step of [1, 2, 2, 2, 2, 3, 4, 5, 6, 6, 7]) recorder.pause(FRAME_PAUSE_NS).draw(thermostat(step));
  return recorder;
}

function readModifyWrite(): Recorder {
  const picture = thermostat(4);
  const recorder = new Recorder("cog-vp12864", "8080")
    .send([STATUS | 0x60])
    .setUp()
    .draw(picture)
    .switchOn();
  // Inverts the word "Heat" in page 6, as a menu's cursor would.
  recorder.pause(FRAME_PAUSE_NS).commands(0xb6, 0x10, 0x06, 0xe0);
  for (let x = 2, latch = 0x7e; x < 27; x++) {
    let byte = 0;
    for (let bit = 0; bit < 8; bit++) byte |= picture.dots[(48 + bit) * picture.width + x] << bit;
    recorder.send([READ | latch, READ | byte, data(byte ^ 0xf0)]);
    latch = byte;
  }
  return recorder
    .commands(0xee, 0xad, 0x01)
    .pause(FRAME_PAUSE_NS)
    .commands(0xae, 0xa5)
    .pause(FRAME_PAUSE_NS)
    .commands(0xa4, 0xaf);
}

const RECORDINGS: Readonly<Record<ExampleId, () => Recorder>> = {
  thermostat: thermostatFrames,
  "read-modify-write": readModifyWrite,
  "text-over-graphics": textOverGraphics,
  "blank-screen": () =>
    new Recorder("hs12864tg10b", "spi")
      .commands(0xe2, 0xa2, 0xa0, 0xc8, 0x24, 0x81, 0x25, 0x2c, 0x2e, 0x40)
      .draw(thermostat(3))
      .switchOn(),
  "noisy-edge": () =>
    new Recorder("hs12864tg10b", "spi").setUp().draw(thermostat(3), findPanel("cog-vp12864")).switchOn(),
  "fast-clock": () => new Recorder("cog-vp12864", "spi", 60, 10).setUp().draw(thermostat(3)).switchOn(),
  "overlapping-layers": overlappingLayers,
};

/** An example as the VCD file that a logic analyser would have saved. */
export function exampleVcd(id: ExampleId): string {
  return RECORDINGS[id]().vcd();
}
