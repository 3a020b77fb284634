import type { Bus } from "../bus/wiring.js";

export interface Example {
  readonly id: ExampleId;
  readonly title: string;
  readonly about: string;
  readonly panel: string;
  readonly bus: Bus;
  readonly isFaulty?: boolean;
}

export type ExampleId =
  | "thermostat"
  | "read-modify-write"
  | "text-over-graphics"
  | "blank-screen"
  | "noisy-edge"
  | "fast-clock"
  | "overlapping-layers";

/** Apart from the traces themselves, so that a page can list them without loading the encoder. */
export const EXAMPLES: readonly Example[] = [
  {
    id: "thermostat",
    title: "Thermostat",
    about: "ST7567 on SPI: an init, then twelve frames",
    panel: "hs12864tg10b",
    bus: "spi",
  },
  {
    id: "read-modify-write",
    title: "Read-modify-write",
    about: "SED1565 on 8080: reads, a blinking indicator and standby",
    panel: "cog-vp12864",
    bus: "8080",
  },
  {
    id: "text-over-graphics",
    title: "Text over graphics",
    about: "SED1335 on 8080: two layers, a Chinese character and a flashing cursor",
    panel: "dmf50081",
    bus: "8080",
  },
  {
    id: "blank-screen",
    title: "The screen is blank",
    about: "An init that looks complete, and is not",
    panel: "hs12864tg10b",
    bus: "spi",
    isFaulty: true,
  },
  {
    id: "noisy-edge",
    title: "Noise down one edge",
    about: "A driver written for other glass",
    panel: "hs12864tg10b",
    bus: "spi",
    isFaulty: true,
  },
  {
    id: "fast-clock",
    title: "Works on some units only",
    about: "A SED1565 behind a newer processor",
    panel: "cog-vp12864",
    bus: "spi",
    isFaulty: true,
  },
  {
    id: "overlapping-layers",
    title: "The picture is doubled",
    about: "A SED1335 switched from text to graphics",
    panel: "dmf50081",
    bus: "8080",
    isFaulty: true,
  },
];
