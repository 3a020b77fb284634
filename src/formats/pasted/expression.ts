import type { Token } from "./tokens.js";

/** What the names and numbers of a language mean. NaN is a value that is not known. */
export interface Vocabulary {
  numberOf(word: string): number;
  tableOf?(name: string): readonly number[] | undefined;
}

type Operation = (a: number, b: number) => number | boolean;

/** C's binary operators, from the loosest to the tightest. */
const LEVELS: readonly Readonly<Record<string, Operation>>[] = [
  { "||": (a, b) => Boolean(a || b) },
  { "&&": (a, b) => Boolean(a && b) },
  { "|": (a, b) => a | b },
  { "^": (a, b) => a ^ b },
  { "&": (a, b) => a & b },
  { "==": (a, b) => a === b, "!=": (a, b) => a !== b },
  { "<": (a, b) => a < b, ">": (a, b) => a > b, "<=": (a, b) => a <= b, ">=": (a, b) => a >= b },
  { "<<": (a, b) => a << b, ">>": (a, b) => a >> b },
  { "+": (a, b) => a + b, "-": (a, b) => a - b },
  { "*": (a, b) => a * b, "/": (a, b) => Math.trunc(a / b), "%": (a, b) => a % b },
];
const BINARY = new Map(
  LEVELS.flatMap((level, rank) => Object.entries(level).map(([sign, apply]) => [sign, { rank, apply }])),
);
const UNARY = new Map<string, (a: number) => number>([
  ["-", (a) => -a],
  ["+", (a) => a],
  ["~", (a) => ~a],
  ["!", (a) => Number(!a)],
]);
const TYPE = /^(const|(un)?signed|char|short|int|long|byte|uchar|uint|u(8|16|32)|u?int\d+(_t)?)$/i;
const BYTE_TYPE = /char|byte|8/i;
const MAX_TOKENS = 400;

export function operate(sign: string, a: number, b: number): number {
  const isKnown = Number.isFinite(a) && Number.isFinite(b);
  return isKnown ? Number(BINARY.get(sign)?.apply(a, b)) : Number.NaN;
}

/** The value of an integer expression, or NaN if any part of it is not known. */
export function evaluate(tokens: readonly Token[], vocabulary: Vocabulary): number {
  if (tokens.length > MAX_TOKENS) return Number.NaN;
  let at = 0;
  const peek = (): string => tokens[at]?.text ?? "";
  const closedBy = (closer: string, value: number): number => (tokens[at++]?.text === closer ? value : Number.NaN);

  function cast(): number {
    let isByte = false;
    for (; TYPE.test(peek()); at++) isByte ||= BYTE_TYPE.test(peek());
    const mask = closedBy(")", isByte ? 0xff : -1);
    return operate("&", mask, operand());
  }

  function operand(): number {
    const word = peek();
    at++;
    const unary = UNARY.get(word);
    if (unary) {
      const value = operand();
      return Number.isNaN(value) ? value : unary(value);
    }
    if (word === "(") return TYPE.test(peek()) ? cast() : closedBy(")", conditional());
    if (/^'.'$/.test(word)) return word.charCodeAt(1);
    if (peek() !== "[") return vocabulary.numberOf(word);
    at++;
    const index = closedBy("]", conditional());
    return vocabulary.tableOf?.(word)?.[index] ?? Number.NaN;
  }

  function binary(loosest: number): number {
    let value = operand();
    for (let next = BINARY.get(peek()); next && next.rank >= loosest; next = BINARY.get(peek()))
      value = operate(tokens[at++].text, value, binary(next.rank + 1));
    return value;
  }

  function conditional(): number {
    const condition = binary(0);
    if (peek() !== "?") return condition;
    at++;
    const whenTrue = conditional();
    const isWhole = closedBy(":", 1);
    const whenFalse = conditional();
    return Number.isNaN(condition * isWhole) ? Number.NaN : condition ? whenTrue : whenFalse;
  }

  const value = conditional();
  return at === tokens.length && Number.isFinite(value) ? value : Number.NaN;
}
