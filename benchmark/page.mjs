// Measures the built page in Chromium: what it loads first, and how it bears a very long capture.
import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { chromium } from "playwright-core";
import { serveBuilt } from "../scripts/serve-built.mjs";

/** Runs in the page. A query lasts from the user's action to the worker's last answer. */
function instrument() {
  const meter = { longest: 0, pending: 0, began: 0, answered: 0 };
  globalThis.meter = meter;
  new PerformanceObserver((list) => {
    for (const { duration } of list.getEntries()) meter.longest = Math.max(meter.longest, duration);
  }).observe({ type: "longtask" });
  for (const type of ["keydown", "pointerup", "change"]) {
    addEventListener(type, () => Object.assign(meter, { began: performance.now() }), true);
  }
  globalThis.Worker = class extends Worker {
    constructor(...parameters) {
      super(...parameters);
      this.addEventListener("message", () =>
        Object.assign(meter, { pending: meter.pending - 1, answered: performance.now() }),
      );
    }
    postMessage(...parameters) {
      meter.pending++;
      super.postMessage(...parameters);
    }
  };
}

async function latencyOf(page, action) {
  await action();
  await page.waitForFunction(
    () => globalThis.meter.pending === 0 && performance.now() > globalThis.meter.answered + 150,
    undefined,
    { polling: 100 },
  );
  return page.evaluate(() => globalThis.meter.answered - globalThis.meter.began);
}

async function queryTimes(page) {
  const key = (name) => () => page.keyboard.press(name);
  const { x, y, width, height } = await page.locator("lcd-glass-pane canvas").boundingBox();
  const strip = await page.locator("lcd-waveform .strip").boundingBox();
  await page.getByRole("tree").focus();
  const actions = [
    ...["End", "PageUp", "Home", "End", "0", ...Array(30).fill("w"), "[", "["].map(key),
    ...[0.3, 0.6, 0.9].flatMap((share) => [
      () => page.mouse.click(x + width * share, y + height * share),
      () => page.getByRole("button", { name: "Earlier write" }).press("Enter"),
      () => page.mouse.click(strip.x + strip.width * share, strip.y + 60),
    ]),
  ];
  const times = [];
  for (const action of actions) times.push(await latencyOf(page, action));
  return times.sort((a, b) => a - b);
}

/** Linux only: the peak resident size of the largest renderer, which holds the page and its worker. */
async function peakMegabytes(browser) {
  const { processInfo } = await (await browser.newBrowserCDPSession()).send("SystemInfo.getProcessInfo");
  if (process.platform !== "linux") return Number.NaN;
  const peaks = processInfo
    .filter(({ type }) => type === "renderer")
    .map(({ id }) => /VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${id}/status`, "utf8"))[1]);
  return (Math.max(...peaks) * 1024) / 1e6;
}

export async function measurePage(executablePath, file) {
  const { url, stop } = await serveBuilt();
  const browser = await chromium.launch({ executablePath, args: ["--disable-background-networking"] });
  try {
    const page = await browser.newPage({ viewport: { width: 1366, height: 768 }, serviceWorkers: "block" });
    page.setDefaultTimeout(120_000);
    const fetched = new Set();
    page.context().on("request", (request) => fetched.add(request.url().slice(url.length) || "index.html"));
    await page.addInitScript(instrument);
    await page.goto(url, { waitUntil: "networkidle" });
    const firstLoad = [...fetched].reduce((sum, path) => sum + gzipSync(readFileSync(`dist/web/${path}`)).length, 0);

    const [chooser] = await Promise.all([
      page.waitForEvent("filechooser"),
      page.getByRole("button", { name: "Open…" }).click(),
    ]);
    await page.evaluate(() => Object.assign(globalThis.meter, { longest: 0 }));
    const start = performance.now();
    await chooser.setFiles(file);
    await page.locator("lcd-glass-pane canvas[width]").waitFor();
    const firstPicture = performance.now() - start;
    await page.locator("lcd-verdict").waitFor();
    const loaded = performance.now() - start;
    await latencyOf(page, () => undefined);
    const queries = await queryTimes(page);
    const longestTask = await page.evaluate(() => globalThis.meter.longest);
    return { firstLoad, firstPicture, loaded, queries, longestTask, megabytes: await peakMegabytes(browser) };
  } finally {
    await browser.close();
    stop();
  }
}
