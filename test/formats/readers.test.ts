import { gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { openTrace } from "../../src/analysis/open.js";
import { inputFromBytes } from "../../src/formats/input.js";
import { binaryExportOf, dsviewOf, packed, salOf, zipOf } from "../support/archives.js";
import { open, pins, textOf } from "../support/traces.js";
import { EXPECTED, linesOf, read, SAMPLES, settingsFor, spi, TABLES, TEXTS, TRAFFIC } from "./samples.js";

const openAll = (files) =>
  openTrace(
    Object.entries(files).map(([name, bytes]) => inputFromBytes(name, bytes)),
    settingsFor("binary"),
  );

describe.each(Object.entries(SAMPLES))("%s", (name, content) => {
  it("gives the traffic, bare, gzipped or zipped", async () => {
    const zipped = zipOf({ "a/": "", "a/trace": content, "a/.DS_Store": "x", "__MACOSX/a/._trace": "x" });
    for (const file of [content, gzipSync(content), zipped])
      expect(await read(file, settingsFor(name))).toEqual(EXPECTED);
  });
});

describe("as people save them", () => {
  const ANY_TEXT = {
    "a byte-order mark": (text) => `\ufeff${text}`,
    "UTF-16": (text) => Buffer.from(`\ufeff${text}`, "utf16le"),
    "UTF-16, big-endian": (text) => Buffer.from(`\ufeff${text}`, "utf16le").swap16(),
    CRLF: (text) => text.replaceAll("\n", "\r\n"),
    "empty rows": (text) => text.replaceAll("\n", "\n\n"),
    "no last line end": (text) => text.trimEnd(),
  };
  const ANY_TABLE = {
    tabs: (text) => text.replaceAll(",", "\t"),
    "semicolons and decimal commas": (text) => text.replaceAll(",", ";").replace(/(?<=\d)\.(?=\d)/g, ","),
    "a title in GBK": (text) => Buffer.concat([Buffer.from("b2e2cad40a0a", "hex"), Buffer.from(text)]),
  };

  it.each([
    ...Object.entries(ANY_TEXT).map((change) => [...change, { ...TABLES, ...TEXTS }]),
    ...Object.entries(ANY_TABLE).map((change) => [...change, TABLES]),
  ])("reads files with %s", async (_, change, files) => {
    for (const [name, text] of Object.entries(files))
      expect(await read(change(text), settingsFor(name)).catch(String), name).toEqual(EXPECTED);
  });
});

describe("Saleae captures", () => {
  it("counts time from the trigger, and leaves out what was trimmed", async () => {
    const { timesNs } = (await open(salOf(spi))).log;
    const data = { digitalTriggerTime: 1e-5, timeManager: { t0: { type: "trigger" } } };
    const { log } = await open(salOf(spi, { data, trim: [0, timesNs[9] / 250 + 1] }));
    expect(textOf(log)).toEqual(EXPECTED.slice(0, 10));
    expect(log.timesNs[0]).toBe(timesNs[0] - 10_000);
  });

  it("reads runs of several bytes", async () => {
    expect(await read(salOf(pins(`reset ${TRAFFIC}`)))).toEqual(EXPECTED);
  });

  it("joins the files of a binary export in any order", async () => {
    const files = Object.fromEntries(Object.entries(binaryExportOf(spi)).reverse());
    expect(textOf((await openAll(files)).log)).toEqual(EXPECTED);
  });

  it.each([
    [{ "digital_9.bin": binaryExportOf(pins("reset AF"))["digital_0.bin"] }, /not from one capture/],
    [{ "digital_0 (1).bin": binaryExportOf(spi)["digital_0.bin"] }, /both channel 0/],
    [{ "other.vcd": TEXTS.VCD }, /not one capture/],
  ])("refuses files that do not belong together (%#)", async (stranger, message) => {
    await expect(openAll({ ...binaryExportOf(spi), ...stranger })).rejects.toThrow(message);
  });
});

describe("parallel exports", () => {
  const file = linesOf("Time [s],Value", ({ time, hex, a0 }) => `${time},0x0${a0 * 2}${hex}\n${time},0x0155`);

  it("asks which bit is A0 where several change", async () => {
    await expect(open(file)).rejects.toThrow(/Bits 8 and 9 .* --map/);
    expect(await read(file, { map: { a0: "9", cs: "8" } })).toEqual(EXPECTED);
  });
});

describe("what cannot work", () => {
  const spiExport = (miso) =>
    linesOf("Time [s],Packet ID,MOSI,MISO", ({ time, hex }) => `${time},0,0x${hex},${miso(hex)}`);

  it.each([
    ["an SPI export with no MISO", spiExport(() => ""), /A0/],
    ["an SPI export with an idle MISO", spiExport(() => "0xFF"), /A0/],
    ["an SPI export with data on MISO", spiExport((hex) => `0x${hex}`), /A0/],
    ["a parallel export of eight bits", linesOf("Time [s],Value", ({ time, hex }) => `${time},0x${hex}`), /A0/],
    [
      "DSView's MOSI row",
      linesOf("\ufeffID,Time[s],0:SPI: MOSI data", ({ index, time, hex }) => `${index},${time},${hex}`),
      /A0/,
    ],
    ["sigrok's decoder output", linesOf("", ({ hex }) => `spi-1: ${hex}`), /A0/],
    ["a long list of bytes", "AF 7E ".repeat(200), /A0/],
    ["a .logicdata file", packed("\x7f\x01\x0a\x01\x0aData save2", new Uint8Array(99)), /logicdata.*CSV/],
    ["a newer .sal file", salOf(spi, { version: 3 }), /version 3.*CSV/],
    ["an oscilloscope .dsl", dsviewOf(spi, { mode: 1 }), /analog/],
    ["an analog binary export", packed("<SALEAE>", ["Int32", 0], ["Int32", 1]), /analog/],
    ["an analog .sal", zipOf({ "meta.json": '{"binData":[{"type":"Analog"}]}' }), /analog/],
    ["an analog CSV", linesOf("Time [s],Channel 0", ({ time, byte }) => `${time},${byte / 77}`), /analog/],
    ["a workbook", zipOf({ "[Content_Types].xml": "<a/>" }), /CSV/],
  ])("says what to ask for, given %s", async (_, content, message) => {
    await expect(open(content)).rejects.toThrow(message);
  });
});

describe("a spoilt row of a decoded export", () => {
  it.each([2, 3, 9])("is named, not taken for a header, on line %i", async (line) => {
    const lines = TABLES["SPI export in hex"].split("\n");
    lines[line - 1] = lines[line - 1].replace(/^[^,]*/, "n/a");
    await expect(open(lines.join("\n"))).rejects.toThrow(`Line ${line}:`);
  });
});
