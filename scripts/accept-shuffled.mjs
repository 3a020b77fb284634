// Decodes acceptance traces with their channels renamed to numbers and their control lines shuffled.
//   node scripts/accept-shuffled.mjs FOLDER...     (each holds a cases.json)
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import fc from "fast-check";
import { inputFromBytes, openTrace } from "../dist/node/index.js";

const SHUFFLES = 6;

/** The data lines keep their order, and the control lines go anywhere around and between them. */
function shuffles(vcd) {
  const variables = vcd.match(/^\$var .*$/gm);
  const isData = (line) => / D[0-7] /.test(line);
  const orders = fc.shuffledSubarray(variables, { minLength: variables.length });
  return fc.sample(orders, { seed: 7565, numRuns: SHUFFLES }).map((order) => {
    const data = variables.filter(isData);
    const lines = order.map((line, number) =>
      (isData(line) ? data.shift() : line).replace(/\S+ \$end/, `${number} $end`),
    );
    return vcd.replace(/^\$var .*$/gm, () => lines.shift());
  });
}

const cyclesOf = async (vcd) => {
  const { log, chip } = await openTrace(inputFromBytes("trace", vcd));
  return `${chip.commandLevel} ${log.events.map(({ kind, cycle }) => kind + cycle)} ${log.words.subarray(0, log.length)}`;
};

const scratch = mkdtempSync(join(tmpdir(), "lcdscope-"));
const output = join(scratch, "out.vcd");
const counts = { passed: 0, failed: 0 };
for (const folder of process.argv.slice(2)) {
  for (const trace of new Set(JSON.parse(readFileSync(join(folder, "cases.json"), "utf8")).map(({ trace }) => trace))) {
    execFileSync(process.execPath, ["dist/node/cli.js", "convert", join(folder, trace), "-o", output], {
      stdio: "pipe",
    });
    const vcd = readFileSync(output, "utf8");
    // The acceptance suite checks the named trace against its expected cycles.
    const expected = await cyclesOf(vcd);
    for (const [index, shuffled] of shuffles(vcd).entries()) {
      const isSame = (await cyclesOf(shuffled).catch(String)) === expected;
      counts[isSame ? "passed" : "failed"]++;
      if (!isSame) console.log(`FAIL ${trace}, shuffle ${index}`);
    }
  }
}
rmSync(scratch, { recursive: true });
console.log(`shuffled: ${counts.passed} passed, ${counts.failed} failed`);
process.exitCode = counts.failed || !counts.passed ? 1 : 0;
