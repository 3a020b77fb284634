import { splitLines } from "../text/encoding.js";
import { evaluate } from "./expression.js";
import { isKindFlag, kindOfName } from "./names.js";
import { after, inside, splitAtCommas, type Token, tokensOf } from "./tokens.js";
import type { Transcript } from "./transcript.js";

interface Macro {
  readonly parameters?: readonly string[];
  readonly body: readonly Token[];
}

/** A leading zero makes a number octal in C. */
export function cNumber(word: string): number {
  const digits = word.replace(/[ul]{1,3}$/i, "");
  if (/^0\d+$/.test(digits)) return Number(`0o${digits}`);
  if (/^B[01]{8}$/.test(word)) return Number(`0${word}`);
  return /^(0x[0-9a-f]+|0b[01]+|\d+)$/i.test(digits) ? Number(digits) : Number.NaN;
}

/** Keeps the line ends, so that lines keep their numbers. */
export function withoutComments(source: string): string {
  return source.replace(/"(?:\\.|[^"\\\r\n]){0,500}"|'\\?.'|\/\/.*|\/\*[\s\S]*?(?:\*\/|$)/g, (match) =>
    match.startsWith("/") ? ` ${match.replace(/[^\r\n]/g, "")}` : match,
  );
}

/** Applies #define and #if as a compiler given only this text would. */
export class Preprocessor {
  private readonly macros = new Map<string, Macro>();
  private readonly conditions: { isActive: boolean; wasTaken: boolean }[] = [];

  constructor(private readonly transcript: Transcript) {}

  run(source: string): Token[] {
    const output: Token[] = [];
    let code: Token[] = [];
    const flush = (): void => {
      for (const token of this.expanded(code, [])) output.push(token);
      code = [];
    };
    const lines = splitLines(withoutComments(source));
    for (let index = 0; index < lines.length; index++) {
      const number = index + 1;
      let text = lines[index];
      while (lines[index].endsWith("\\") && index + 1 < lines.length) text = `${text.slice(0, -1)} ${lines[++index]}`;
      const directive = /^\s*#\s*(\w+)\s*(.*)/.exec(text);
      if (directive) {
        flush();
        this.obey(directive[1], directive[2], number);
      } else if (this.isActive) for (const token of tokensOf(text, number)) code.push(token);
    }
    flush();
    return output;
  }

  private get isActive(): boolean {
    return this.conditions.at(-1)?.isActive ?? true;
  }

  private obey(directive: string, rest: string, line: number): void {
    const [, name = "", parameters, body = ""] = /^(\w+)(?:\(([^)]*)\))?(.*)/.exec(rest) ?? [];
    if (directive === "define" && this.isActive) {
      this.macros.set(name, {
        parameters: parameters?.split(",").map((part) => part.trim()),
        body: tokensOf(body, line),
      });
    } else if (directive === "undef" && this.isActive) this.macros.delete(name);
    else if (directive === "endif") this.conditions.pop();
    else if (/^(if|ifn?def|elif|else)$/.test(directive)) {
      const wasTaken = directive.startsWith("el") ? (this.conditions.pop()?.wasTaken ?? true) : !this.isActive;
      const test = { ifdef: `defined ${name}`, ifndef: `!defined ${name}`, else: "1" }[directive] ?? rest;
      const isActive = !wasTaken && this.holds(test, line);
      this.conditions.push({ isActive, wasTaken: wasTaken || isActive });
    }
  }

  private holds(test: string, line: number): boolean {
    let usesUnknownName = false;
    const text = test.replace(/defined ?(?:\( ?(\w+) ?\)|(\w+))/g, (_, bracketed?: string, bare?: string) => {
      const isDefined = this.macros.has(bracketed ?? bare ?? "");
      usesUnknownName ||= !isDefined;
      return isDefined ? "1" : "0";
    });
    const value = evaluate(this.expanded(tokensOf(text, line), []), { numberOf: cNumber });
    // A header that was not pasted may define the name.
    if (Number.isNaN(value) || (usesUnknownName && !value)) this.transcript.omit("branch", line);
    return Boolean(value);
  }

  private expanded(tokens: readonly Token[], active: readonly string[]): Token[] {
    const output: Token[] = [];
    this.transcript.spend(tokens.length);
    for (let at = 0; at < tokens.length; at++) {
      const { text, line } = tokens[at];
      const macro = active.includes(text) ? undefined : this.macros.get(text);
      // A name such as LCD_CMD says what is sent, which its expansion would no longer do.
      const keepsName = macro?.parameters ? kindOfName(text) !== undefined : isKindFlag(text);
      if (!macro || keepsName || (macro.parameters && tokens[at + 1]?.text !== "(")) {
        output.push(tokens[at]);
        continue;
      }
      const values = macro.parameters ? splitAtCommas(inside(tokens, at + 1)) : [];
      if (macro.parameters) at = after(tokens, at + 1) - 1;
      const body = macro.body.flatMap((token) => {
        const replacement = values[macro.parameters?.indexOf(token.text) ?? -1] ?? [{ text: token.text, line }];
        this.transcript.spend(replacement.length);
        return replacement;
      });
      for (const token of this.transcript.nested(() => this.expanded(body, [...active, text]))) output.push(token);
    }
    return output;
  }
}
