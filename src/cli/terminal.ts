import { once } from "node:events";
import { styleText } from "node:util";
import type { Fact } from "../analysis/summary.js";
import { inert } from "../support/text.js";

export type Style = Parameters<typeof styleText>[0];

const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
const hasColour = FORCE_COLOR ? FORCE_COLOR !== "0" : process.stdout.isTTY && !NO_COLOR && TERM !== "dumb";

export function styled(style: Style, text: string): string {
  return hasColour ? styleText(style, text, { validateStream: false }) : text;
}

const FLUSH_LENGTH = 1 << 16;

/** Writes to standard output no faster than the reader takes it. */
export async function print(parts: Iterable<string>): Promise<void> {
  let pending = "";
  for (const part of parts) {
    pending += part;
    if (pending.length < FLUSH_LENGTH) continue;
    if (!process.stdout.write(pending)) await once(process.stdout, "drain");
    pending = "";
  }
  process.stdout.write(pending);
}

export function printFacts(facts: readonly Fact[]): Promise<void> {
  const width = Math.max(...facts.map(([label]) => label.length)) + 2;
  return print(facts.map(([label, value]) => `${styled("bold", label.padEnd(width))}${value}\n`));
}

/** One line on standard error. */
export function tell(message: string): void {
  process.stderr.write(`lcdscope: ${inert(message.replace(/\s*\n\s*/g, " "))}\n`);
}

/** Work that ends sooner than this shows no progress. */
const QUIET_MS = 500;

/** A percentage that rewrites its own line, on a terminal only. */
export class ProgressLine {
  private nextUpdate = Date.now() + QUIET_MS;
  private isShown = false;

  constructor(private readonly label: string) {}

  update(share: number): void {
    if (!process.stderr.isTTY || Date.now() < this.nextUpdate) return;
    this.nextUpdate = Date.now() + 100;
    this.isShown = true;
    process.stderr.write(`\r${inert(this.label)} ${Math.floor(share * 100)} %\x1b[K`);
  }

  clear(): void {
    if (this.isShown) process.stderr.write("\r\x1b[K");
  }
}

/** Indents a paragraph, and on a terminal folds it to the window. In a pipe it stays one line, for grep. */
export function wrapped(paragraph: string, indent: string): string {
  if (!process.stdout.isTTY) return indent + paragraph;
  const width = Math.max(20, Math.min(110, process.stdout.columns) - indent.length - 1);
  const lines = paragraph.match(new RegExp(`\\S.{0,${width - 1}}(?=\\s|$)|\\S+`, "g")) ?? [];
  return lines.map((line) => indent + line).join("\n");
}
