// Preloaded into a measured process. On Linux, maxRSS would include what the parent held when it forked.
import { readFileSync } from "node:fs";

process.on("exit", () => {
  const own = process.platform === "linux" && /VmHWM:\s*(\d+)/.exec(readFileSync("/proc/self/status", "utf8"))[1];
  console.error("peak", own || process.resourceUsage().maxRSS);
});
