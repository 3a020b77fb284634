// Plays acceptance traces into the virtual board, and compares what it captures with their expected cycles.
//   node scripts/accept-bridge.mjs FOLDER...     (each holds a cases.json)
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

const scratch = mkdtempSync(join(tmpdir(), "lcdscope-"));
const output = join(scratch, "out.cycles");
const counts = { passed: 0, failed: 0 };
for (const folder of process.argv.slice(2)) {
  for (const { trace, cycles, writesOnly } of JSON.parse(readFileSync(join(folder, "cases.json"), "utf8"))) {
    const read = (path) => String(readFileSync(path, "utf8").match(writesOnly ? /^[CD] \w\w/gm : /^[CDRS] \w\w/gm));
    execFileSync(
      process.execPath,
      ["dist/node/cli.js", "capture", "--port", "virtual", "--play", join(folder, trace), "-o", output],
      { stdio: "pipe" },
    );
    const isSame = read(output) === read(join(folder, cycles));
    counts[isSame ? "passed" : "failed"]++;
    if (!isSame) console.log(`FAIL ${trace}`);
  }
}
rmSync(scratch, { recursive: true });
console.log(`bridge: ${counts.passed} passed, ${counts.failed} failed`);
process.exitCode = counts.failed || !counts.passed ? 1 : 0;
