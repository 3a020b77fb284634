// Takes the README's screenshot from the built app: node scripts/screenshot.mjs [PATH-OF-CHROMIUM]
import { spawn } from "node:child_process";
import { once } from "node:events";
import { chromium } from "playwright-core";

const server = spawn(process.execPath, ["dist/node/cli.js", "serve", "--listen", "0"]);
try {
  const [url] = /http\S+/.exec(String(await once(server.stdout, "data")));
  const browser = await chromium.launch({ executablePath: process.argv[2] ?? "/usr/bin/chromium" });
  const page = await browser.newPage({ viewport: { width: 1366, height: 768 } });
  await page.goto(url);
  await page.getByRole("button", { name: /^Thermostat/ }).click();
  await page.getByRole("treeitem").first().waitFor();
  await page.getByRole("tab", { name: "Frames" }).click();
  await page.locator("lcd-glass-pane canvas").click({ position: { x: 135, y: 78 } });
  await page.waitForTimeout(500);
  await page.screenshot({ path: "docs/screenshot.png" });
  await browser.close();
} finally {
  server.kill();
}
