export interface Token {
  readonly text: string;
  readonly line: number;
}

const TOKEN =
  /[\w$]+|'(?:\\.[0-9a-f]{0,2}|[^'\\])'|"(?:\\.|[^"\\]){0,500}"|<<=?|>>=?|[-+*/%&|^=!<>]=|&&|\|\||\+\+|--|->|\S/gi;
const CLOSERS = new Map(Object.entries({ "(": ")", "[": "]", "{": "}" }));

export function tokensOf(text: string, line: number): Token[] {
  return (text.match(TOKEN) ?? []).map((token) => ({ text: token, line }));
}

export const isName = (text = ""): boolean => /^[a-z_]\w*$/i.test(text);

/** The index after the token at `at`, or after the whole bracket if it opens one. */
export function after(tokens: readonly Token[], at: number): number {
  const opener = tokens[at]?.text;
  const closer = CLOSERS.get(opener);
  let end = at + 1;
  for (let depth = closer ? 1 : 0; depth > 0 && end < tokens.length; end++) {
    if (tokens[end].text === opener) depth++;
    else if (tokens[end].text === closer) depth--;
  }
  return end;
}

/** What is between the bracket at `at` and its partner. */
export function inside(tokens: readonly Token[], at: number): Token[] {
  return tokens.slice(at + 1, after(tokens, at) - 1);
}

export function splitAtCommas(tokens: readonly Token[]): Token[][] {
  const parts: Token[][] = [];
  for (let start = 0, at = 0; start < tokens.length; start = ++at) {
    while (at < tokens.length && tokens[at].text !== ",") at = after(tokens, at);
    parts.push(tokens.slice(start, at));
  }
  return parts;
}
