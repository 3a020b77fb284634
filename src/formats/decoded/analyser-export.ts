import type { Format } from "../format.js";
import { findTable } from "../text/table.js";
import { isExportRow, layoutOf } from "./layouts.js";
import { fillFromParallel } from "./parallel-cycles.js";
import { fillFromSpi } from "./spi-cycles.js";
import { readTransfers, type Transfer } from "./transfers.js";

/** Tables of the words that an analyser's own SPI or parallel decoder found. */
export const ANALYSER_EXPORT: Format = {
  open(probe, context) {
    const table = findTable(probe.text, isExportRow);
    const layout = table && layoutOf(table);
    if (!table || !layout) return undefined;
    const read = (): AsyncIterable<Transfer[]> => readTransfers(probe, table, layout, context);
    return {
      kind: "cycles",
      format: layout.format,
      kinds: "pins",
      fill: (log) => (layout.bus === "spi" ? fillFromSpi(read(), log, context) : fillFromParallel(read, log, context)),
    };
  },
};
