import type { Finding, Severity } from "./finding.js";

export const SHOWS_A_PICTURE = "The glass shows a picture";

/** The colour of a verdict. With no fault found, it is good news only if there is a picture. */
export function toneOf({ verdict, findings }: { verdict: string; findings: readonly Finding[] }): Severity | "good" {
  const worst = findings.find(({ severity }) => severity !== "note");
  return worst?.severity ?? (verdict.startsWith(SHOWS_A_PICTURE) ? "good" : "note");
}
