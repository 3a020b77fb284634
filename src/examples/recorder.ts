import { command } from "../bus/cycles.js";
import { BusEncoder } from "../bus/encoder.js";
import type { Bus } from "../bus/wiring.js";
import type { Chip } from "../chips/chip.js";
import type { Picture } from "../chips/picture.js";
import { findChip } from "../chips/registry.js";
import { writeVcd } from "../formats/vcd-writer.js";
import { findPanel } from "../panels/catalogue.js";
import type { Panel } from "../panels/panel.js";

/** Plays the part of a driver and a logic analyser, to make the built-in examples. */
export class Recorder {
  readonly panel: Panel;
  readonly chip: Chip;
  readonly encoder: BusEncoder;

  constructor(
    panelId: string,
    bus: Bus,
    private readonly stepNs = 250,
    private readonly samplePeriodNs = 50,
  ) {
    this.panel = findPanel(panelId);
    this.chip = findChip(this.panel.chip);
    this.encoder = new BusEncoder({ bus, commandLevel: this.chip.commandLevel, stepNs });
    this.encoder.reset();
  }

  send(words: readonly number[]): this {
    for (const word of words) this.encoder.cycle(word);
    return this.pause(this.stepNs * 40);
  }

  commands(...bytes: number[]): this {
    return this.send(bytes.map(command));
  }

  setUp(): this {
    return this.send(this.chip.driver.setUp(this.panel));
  }

  draw(picture: Picture, glass: Panel = this.panel): this {
    return this.send(this.chip.driver.draw(glass, picture));
  }

  switchOn(): this {
    return this.send(this.chip.driver.switchOn(this.panel));
  }

  pause(ns: number): this {
    this.encoder.wait(ns);
    return this;
  }

  vcd(): string {
    const { channels, rows, timeNs } = this.encoder;
    rows.pushEnd(timeNs);
    return [...writeVcd({ channels, tickNs: 1, timed: true, samplePeriodNs: this.samplePeriodNs }, [rows])].join("");
  }
}
