import { spawn, spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll } from "vitest";

export const CLI = fileURLToPath(new URL("../../dist/node/cli.js", import.meta.url));

const folder = mkdtempSync(join(tmpdir(), "lcdscope-"));
afterAll(() => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }));

/** A path in a scratch folder; with content, the file is written too. */
export function scratch(name, content) {
  if (content !== undefined) writeFileSync(join(folder, name), content);
  return join(folder, name);
}

const PLAIN = { ...process.env, FORCE_COLOR: "", NO_COLOR: "" };

export function lcdscope(...args) {
  return spawnSync(process.execPath, [CLI, ...args], { encoding: "utf8", maxBuffer: 1 << 28, env: PLAIN });
}

export async function serve(...args) {
  const child = spawn(process.execPath, [CLI, "serve", "--listen", "0", ...args]);
  const url = await new Promise((resolve, reject) => {
    child.stdout.once("data", (text) => resolve(/http\S+/.exec(text)[0]));
    child.once("exit", () => reject(new Error("The server stopped")));
  });
  return { url, stop: () => child.kill() };
}
