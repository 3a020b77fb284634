import { spawn } from "node:child_process";
import { once } from "node:events";

/** Starts `lcdscope serve` on a free port. `command` is how to run lcdscope; by default the checkout's build. */
export async function serveBuilt([program, ...parameters] = [process.execPath, "dist/node/cli.js"], options = {}) {
  const server = spawn(program, [...parameters, "serve", "--listen", "0"], options);
  const [url] = /http\S+/.exec(String(await once(server.stdout, "data")));
  return { url, stop: () => server.kill() };
}
