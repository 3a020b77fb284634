import { createReadStream } from "node:fs";
import { readdir } from "node:fs/promises";
import { createServer, type IncomingMessage, type Server, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { extname, join, sep } from "node:path";
import { pipeline } from "node:stream/promises";
import type { Settings } from "../analysis/settings.js";
import { chunksOf, type Input } from "../formats/input.js";

const CONTENT_TYPES: Readonly<Record<string, string>> = {
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript",
  ".css": "text/css",
  ".svg": "image/svg+xml",
  ".json": "application/json",
  ".uf2": "application/octet-stream",
};

export interface Site {
  /** The folder of the built web app. */
  readonly root: string;
  readonly inputs: readonly Input[];
  readonly settings: Settings;
}

type Body = () => Iterable<string> | AsyncIterable<Uint8Array>;

/** Every path that is served is listed up front, so no request is ever turned into a file name. */
async function routesOf({ root, inputs, settings }: Site): Promise<Map<string, Body>> {
  const routes = new Map<string, Body>();
  for (const file of await readdir(root, { recursive: true })) {
    if (extname(file) in CONTENT_TYPES)
      routes.set(`/${file.split(sep).join("/")}`, () => createReadStream(join(root, file)));
  }
  for (const [index, input] of inputs.entries()) routes.set(`/given/${index}`, () => chunksOf(input));
  routes.set("/given.json", () => [JSON.stringify({ names: inputs.map(({ name }) => name), settings })]);
  return routes;
}

export async function createSiteServer(site: Site): Promise<Server> {
  const routes = await routesOf(site);
  const server = createServer((request: IncomingMessage, response: ServerResponse) => {
    const { port } = server.address() as AddressInfo;
    // A page elsewhere can point its own name at this address; its Host header gives it away.
    const isLocal = ["127.0.0.1", "localhost"].some((host) =>
      [host, `${host}:${port}`].includes(request.headers.host ?? ""),
    );
    const path = (request.url ?? "").split("?")[0].replace(/^\/$/, "/index.html");
    const body = routes.get(path);
    if (!isLocal) response.writeHead(403).end();
    else if (request.method !== "GET" && request.method !== "HEAD") response.writeHead(405).end();
    else if (!body) response.writeHead(404).end();
    else {
      response.writeHead(200, {
        "Content-Type": CONTENT_TYPES[extname(path)] ?? "application/octet-stream",
        "Cache-Control": "no-cache",
        "Cross-Origin-Resource-Policy": "same-origin",
        "X-Content-Type-Options": "nosniff",
      });
      pipeline(body(), response).catch(() => response.destroy());
    }
  });
  return server;
}
