import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { dirname } from "node:path";
import { describe, expect, it } from "vitest";
import { csvLine } from "../../src/formats/text/csv-writer.js";
import { lcdscope, scratch } from "../support/cli.js";
import { sigrokPath } from "../support/tools.js";
import { csvOf, cycles, pins, textOf } from "../support/traces.js";

const TRAFFIC = "reset A2 A0 C8 25 81 20 2F 40 B0 10 04 (00 FF 5A 81) AF";
const CYCLES = textOf(cycles(TRAFFIC));
const SOURCES = { edges: scratch("in.csv", csvOf(pins(TRAFFIC))), bytes: scratch("in.cycles", CYCLES.join("\n")) };

function converted(source, extension) {
  const output = scratch(`${source}.${extension}`);
  expect(lcdscope("convert", SOURCES[source], "-o", output)).toMatchObject({ status: 0, stderr: "" });
  return output;
}

describe.each(["edges", "bytes"])("convert, from %s", (source) => {
  it.each(["vcd", "sr", "cycles", "lcdscope"])("writes a .%s that decodes the same", (extension) => {
    const { stdout } = lcdscope("decode", converted(source, extension), "--format", "cycles");
    expect(stdout.match(/^[CD] \w\w/gm)).toEqual(CYCLES);
  });

  it.skipIf(!sigrokPath).each(["vcd", "sr"])("writes a .%s in which sigrok-cli finds the same bytes", (extension) => {
    const input = ["-i", converted(source, extension), ...(extension === "vcd" ? ["-I", "vcd"] : [])];
    const decoder = ["-P", "spi:clk=SCL:mosi=SDA:cs=CS:cpol=1:cpha=1", "-A", "spi=mosi-data"];
    const bytes = String(execFileSync(sigrokPath, [...input, ...decoder])).match(/\w\w$/gm);
    expect(bytes).toEqual(CYCLES.map((line) => line.slice(2)));
  });
});

it("leaves an earlier output whole when it fails", () => {
  const output = scratch("kept.vcd", "earlier");
  expect(lcdscope("convert", scratch("junk.bin", "\x00\x01"), "-o", output).status).toBe(2);
  expect(readFileSync(output, "utf8")).toBe("earlier");
  expect(readdirSync(dirname(output)).filter((name) => name.endsWith(".tmp"))).toEqual([]);
});

it("keeps a CSV cell that starts like a formula as text, and a negative number as a number", () => {
  expect(csvLine(["=1+1", "+x", "-x", "@x", -5, "a=b"])).toBe("'=1+1,'+x,'-x,'@x,-5,a=b\n");
});

it("does not write a report over the capture", () => {
  expect(lcdscope("report", SOURCES.edges, "-o", SOURCES.edges)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(".html"),
  });
});
