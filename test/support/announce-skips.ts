import { MISSING } from "./tools.js";

export function setup() {
  if (process.env.REQUIRE_ALL_TOOLS && MISSING.length > 0) throw new Error(`Refusing to skip ${MISSING.join("; ")}`);
}

export function teardown() {
  for (const what of MISSING) console.log(`Skipped ${what}.`);
}
