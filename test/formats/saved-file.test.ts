import { unzipSync } from "fflate";
import { describe, expect, it } from "vitest";
import { zipOf } from "../support/archives.js";
import { csvOf, open, pins, textOf } from "../support/traces.js";
import { BINARIES, keepingEdges, saved, TABLES, TRAFFIC } from "./samples.js";

const contentOf = ({ log, notes, origin, chip, panel, supply, signals }) => ({
  cycles: textOf(log),
  times: [...log.timesNs.subarray(0, log.length)],
  events: log.events,
  wiring: signals?.wiring,
  ids: [chip.id, panel.id],
  notes,
  origin,
  supply,
});

describe("the .lcdscope file", () => {
  it.each([
    ["edges", csvOf(pins(`reset ${TRAFFIC}`))],
    ["timed cycles", TABLES["SPI export in hex"]],
    ["cycles with a gap and a warning", "write_cmd(0x81);\nwrite_cmd(level);\nwrite_cmd(0xAF);"],
  ])("reopens %s with settings, bookmarks and notes", async (_, content) => {
    const trace = await keepingEdges(content, { panel: "hs12864tg10b", vdd: 2.8 });
    trace.notes = { text: "Blank after reset\n对比度", bookmarks: [{ cycle: 1, note: "here" }] };
    expect(contentOf(await keepingEdges(await saved(trace)))).toEqual(contentOf(trace));
  });

  it("refuses a newer version", async () => {
    const members = unzipSync(BINARIES["saved edges"]);
    const manifest = JSON.parse(Buffer.from(members["lcdscope.json"]).toString());
    const newer = zipOf({
      ...members,
      "lcdscope.json": JSON.stringify({ ...manifest, version: manifest.version + 1 }),
    });
    await expect(open(newer)).rejects.toThrow(/newer lcdscope/);
  });
});
