import { countDots, LIT, UNKNOWN } from "../chips/picture.js";
import type { Evidence } from "./evidence.js";
import type { Finding, RuleName } from "./finding.js";
import { SHOWS_A_PICTURE } from "./tone.js";

/** Lit and clear dots that differ by less than this look the same. */
const VISIBLE_CONTRAST = 0.15;

/** Findings that can leave the glass empty. They are listed with causes first, so the first one is the reason. */
const BLANKING: readonly RuleName[] = [
  "spi-mode",
  "a0-stuck",
  "a0-inverted",
  "wrong-chip",
  "data-as-commands",
  "display-off",
  "power-off",
  "all-points-on",
  "contrast",
  "off-glass",
];

/** What the glass shows at the end, in one line. */
export function verdictOf({ final, panel }: Evidence, findings: readonly Finding[]): string {
  const problems = findings.filter(({ severity }) => severity !== "note");
  if (problems[0]?.rule === "undersampled")
    return "The capture is too slow to trust, so the picture and the other findings may be wrong.";
  const picture = final.scan(panel);
  const { lit, clear } = final.contrast(panel);
  const obstacle = final.obstacle();
  const reason = problems.find(({ rule }) => BLANKING.includes(rule))?.summary ?? obstacle;
  if (obstacle || lit - clear < VISIBLE_CONTRAST) {
    const isDark = clear > 0.5 || (lit > 0.5 && countDots(picture, (dot) => dot & LIT) === picture.dots.length);
    return `The glass ${isDark ? "is solid dark" : "shows nothing"}: ${reason ?? "the drive voltage does not suit it"}.`;
  }
  if (countDots(picture, (dot) => (dot & (LIT | UNKNOWN)) === LIT) === 0) {
    const isUnknown = picture.dots.every((dot) => dot & UNKNOWN);
    if (isUnknown && !reason && final.written.includes(1))
      return "What the glass shows is unknown: every dot depends on memory that the capture never writes.";
    if (isUnknown && !reason)
      return "What the glass shows is unknown: the capture holds no drawing that can be placed.";
    return `The glass shows nothing: ${reason ?? "only blank bytes are drawn on it"}.`;
  }
  if (problems.length > 0) return `${SHOWS_A_PICTURE}, but ${problems[0].summary}.`;
  return `${SHOWS_A_PICTURE}, and no fault was found${panel.inferred ? "; name the panel to check contrast and placement too" : ""}.`;
}
