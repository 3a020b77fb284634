// Lets `npm start` and `npm test` work in a fresh clone, on any platform.
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";

if (!existsSync("node_modules/vite")) {
  const args = [process.env.npm_execpath, "ci", "--include=dev", "--ignore-scripts"];
  process.exitCode = spawnSync(process.execPath, args, { stdio: "inherit" }).status ?? 1;
}
