import { cNumber, Preprocessor } from "./c-preprocessor.js";
import { evaluate, operate, type Vocabulary } from "./expression.js";
import { isKindFlag, isQuietRoutine, kindOfName } from "./names.js";
import { after, inside, isName, splitAtCommas, type Token } from "./tokens.js";
import { Transcript } from "./transcript.js";

interface Routine {
  readonly parameters: readonly string[];
  readonly body: readonly Token[];
  /** It calls other routines that send, rather than driving the pins itself. */
  readonly isBuiltOnOthers: boolean;
}

/** A number, which is NaN where it is not known, or an array. */
type Value = number | readonly number[];

const CONTROL = /^(if|else|for|while|do|switch)$/;
const ASSIGNMENT = /^(?:<<|>>|[-+*/%&|^])?=$/;
const STEP = /^(\+\+|--)$/;

const isCall = (tokens: readonly Token[], at: number): boolean =>
  tokens[at + 1]?.text === "(" && isName(tokens[at].text) && !CONTROL.test(tokens[at].text);

/** Follows C without running it: constants, calls and settled conditions, but no loops. */
class Follower implements Vocabulary {
  private readonly routines = new Map<string, Routine>();
  private readonly globals = new Map<string, Value>();
  private locals = this.globals;
  private hasReturned = false;

  constructor(private readonly transcript: Transcript) {}

  /** Statements outside any routine come first, then each routine that nothing else calls. */
  follow(tokens: readonly Token[]): void {
    const loose = this.takeRoutines(tokens);
    const code = [loose, ...[...this.routines.values()].map(({ body }) => body)];
    const called = new Set(code.flatMap((body) => body.filter((_, at) => isCall(body, at)).map(({ text }) => text)));
    this.block(loose);
    for (const [name, routine] of this.routines) {
      if (called.has(name) || !this.sends(routine.body)) continue;
      // One with parameters is a helper whose caller was not pasted.
      const isHelper = routine.parameters.length > 0 && name !== "main" && this.routines.size > 1;
      if (!isHelper) this.enter(routine, []);
      else if (kindOfName(name) === undefined) this.transcript.omit("helper", 0, name);
    }
  }

  numberOf(word: string): number {
    const value = this.lookUp(word) ?? cNumber(word);
    return typeof value === "number" ? value : Number.NaN;
  }

  tableOf(name: string): readonly number[] | undefined {
    const value = this.lookUp(name);
    return typeof value === "number" ? undefined : value;
  }

  private lookUp(name: string): Value | undefined {
    return this.locals.get(name) ?? this.globals.get(name);
  }

  private takeRoutines(tokens: readonly Token[]): Token[] {
    const loose: Token[] = [];
    for (let at = 0; at < tokens.length; ) {
      const brace = isCall(tokens, at) ? after(tokens, at + 1) : at;
      if (brace === at || tokens[brace]?.text !== "{") {
        for (const end = Math.max(brace, at + 1); at < end; at++) loose.push(tokens[at]);
        continue;
      }
      const parameters = splitAtCommas(inside(tokens, at + 1))
        .map((words) => words.findLast(({ text }) => isName(text))?.text ?? "")
        .filter((name) => name !== "void");
      const end = after(tokens, brace);
      const body = tokens.slice(brace + 1, end);
      const isBuiltOnOthers = body.some(({ text }, index) => isCall(body, index) && kindOfName(text) !== undefined);
      this.routines.set(tokens[at].text, { parameters, body, isBuiltOnOthers });
      loose.push({ text: ";", line: tokens[at].line });
      at = end;
    }
    return loose;
  }

  /** Whether code might put anything on the bus. */
  private sends(tokens: readonly Token[]): boolean {
    this.transcript.spend(tokens.length);
    return tokens.some(({ text }, at) => isCall(tokens, at) && !isQuietRoutine(text));
  }

  private enter({ parameters, body }: Routine, values: readonly Value[]): void {
    const outer = this.locals;
    this.locals = new Map(parameters.map((name, index) => [name, values[index] ?? Number.NaN]));
    this.block(body);
    this.locals = outer;
    this.hasReturned = false;
  }

  private block(tokens: readonly Token[]): void {
    this.transcript.spend(tokens.length);
    this.transcript.nested(() => {
      for (let at = 0; at < tokens.length && !this.hasReturned; ) {
        const end = this.endOf(tokens, at);
        this.statement(tokens.slice(at, end));
        at = end;
      }
    });
  }

  private endOf(tokens: readonly Token[], start: number): number {
    const word = tokens[start]?.text ?? ";";
    const rest = (from: number): number => this.transcript.nested(() => this.endOf(tokens, from));
    if (word === "{") return after(tokens, start);
    if (word === "do") return rest(rest(start + 1));
    if (CONTROL.test(word) && tokens[start + 1]?.text === "(") {
      const end = rest(after(tokens, start + 1));
      return word === "if" && tokens[end]?.text === "else" ? rest(end + 1) : end;
    }
    let at = start;
    while (at < tokens.length && tokens[at].text !== ";") {
      at = after(tokens, at);
      if (CONTROL.test(tokens[at]?.text ?? "")) return at;
    }
    return at + 1;
  }

  private statement(tokens: readonly Token[]): void {
    const [{ text: word, line }] = tokens;
    if (word === "{") this.block(tokens.slice(1));
    else if (word === "if") this.branch(tokens);
    else if (word === "switch") this.leaveOut(tokens, "branch");
    else if (/^(for|while|do)$/.test(word)) this.loop(tokens);
    else if (word === "goto") this.transcript.omit("jump", line);
    else {
      this.simple(tokens.filter(({ text }) => text !== ";"));
      this.hasReturned = word === "return";
    }
  }

  private branch(tokens: readonly Token[]): void {
    const condition = evaluate(inside(tokens, 1), this);
    const start = after(tokens, 1);
    const end = this.endOf(tokens, start);
    if (Number.isNaN(condition)) this.leaveOut(tokens, "branch");
    else this.block(condition ? tokens.slice(start, end) : tokens.slice(end + 1));
  }

  private loop(tokens: readonly Token[]): void {
    const isDo = tokens[0].text === "do";
    const [start, end] = isDo ? [1, this.endOf(tokens, 1)] : [after(tokens, 1), tokens.length];
    const control = inside(tokens, isDo ? end + 1 : 1).map(({ text }) => text);
    const isEndless = /^(1|true|;;)$/.test(control.join(""));
    const body = tokens.slice(start, end);
    if (isEndless && this.sends(body)) this.transcript.omit("endless", tokens[0].line);
    if (isEndless || (isDo && control.join("") === "0")) this.block(body);
    else this.leaveOut(tokens, "loop");
  }

  private leaveOut(tokens: readonly Token[], omission: "loop" | "branch"): void {
    if (this.sends(tokens) || tokens.some(({ text }) => text === "return"))
      this.transcript.omit(omission, tokens[0].line);
    this.forgetChanged(tokens);
  }

  private forgetChanged(tokens: readonly Token[]): void {
    for (const [at, { text }] of tokens.entries()) {
      if (this.lookUp(text) === undefined) continue;
      const [before = "", next = ""] = [
        tokens[at - 1]?.text,
        tokens[tokens[at + 1]?.text === "[" ? after(tokens, at + 1) : at + 1]?.text,
      ];
      if (ASSIGNMENT.test(next) || STEP.test(next) || STEP.test(before)) this.assign(text, Number.NaN);
    }
  }

  private assign(name: string, value: Value): void {
    (this.globals.has(name) && !this.locals.has(name) ? this.globals : this.locals).set(name, value);
  }

  private simple(tokens: readonly Token[]): void {
    const brace = tokens.findIndex(({ text }) => text === "{");
    if (brace > 0 && tokens.slice(0, brace).some(({ text }) => text === "enum")) {
      this.enumerate(inside(tokens, brace));
      return;
    }
    for (let at = 0; at < tokens.length; at++) {
      if (!isCall(tokens, at)) continue;
      const isPrototype = /^(void|int|char|u?int\d+_t)$/.test(tokens[at - 1]?.text ?? "");
      if (!isPrototype) this.call(tokens[at], splitAtCommas(inside(tokens, at + 1)));
      at = after(tokens, at + 1) - 1;
    }
    for (const part of splitAtCommas(tokens)) this.update(part);
  }

  private enumerate(members: readonly Token[]): void {
    let value = -1;
    for (const [name, , ...given] of splitAtCommas(members)) {
      value = given.length > 0 ? evaluate(given, this) : value + 1;
      if (name) this.assign(name.text, value);
    }
  }

  private update(tokens: readonly Token[]): void {
    const sign = tokens.findIndex(({ text }) => ASSIGNMENT.test(text));
    const [target, source] = [tokens.slice(0, Math.max(0, sign)), tokens.slice(sign + 1)];
    const bracket = target.findIndex(({ text }) => text === "[");
    const name = target.at(bracket > 0 ? bracket - 1 : -1)?.text ?? "";
    let value: Value | undefined;
    if (source[0]?.text === "{") value = splitAtCommas(inside(source, 0)).map((item) => evaluate(item, this));
    else if (bracket < 0 && sign > 0) {
      const operator = tokens[sign].text.slice(0, -1);
      value = operator ? operate(operator, this.numberOf(name), evaluate(source, this)) : evaluate(source, this);
    }
    this.forgetChanged(tokens);
    if (value !== undefined && isName(name)) this.assign(name, value);
  }

  private call({ text: name, line }: Token, given: readonly Token[][]): void {
    const flag =
      given.length > 1 ? given.find((tokens) => tokens.length === 1 && isKindFlag(tokens[0].text)) : undefined;
    const kind = kindOfName(flag?.[0].text ?? name);
    const argumentOf = (tokens: Token[]): Value =>
      (tokens.length === 1 && this.tableOf(tokens[0].text)) || this.measured(tokens);
    const routine = this.routines.get(name);
    const isPlainWrite = kind !== undefined && given.length === 1;
    if (routine && !flag && !isPlainWrite && (kind === undefined || routine.isBuiltOnOthers))
      this.enter(routine, given.map(argumentOf));
    else if (isQuietRoutine(name) && kind === undefined) return;
    else if (kind === undefined || given.length === 0) this.transcript.omit("call", line, name);
    else {
      // "&lcd" is the device, not a byte.
      const values = given
        .filter((tokens) => tokens !== flag && !(tokens.length === 2 && tokens[0].text === "&"))
        .map(argumentOf);
      for (const byte of bytesOf(values, name)) this.transcript.send(kind, byte, line);
    }
  }

  private measured(tokens: readonly Token[]): number {
    const names = tokens.map(({ text }) => text).filter((text) => !/^[()]$/.test(text));
    const table = names.length === 2 && names[0] === "sizeof" ? this.tableOf(names[1]) : undefined;
    return table?.length ?? evaluate(tokens, this);
  }
}

/** One byte, an array and its length, or the bytes of one of u8g2's sequence macros. */
function bytesOf(values: readonly Value[], name: string): readonly number[] {
  const [first, length] = values;
  if (/^U8X8_/.test(name) || (values.length === 1 && typeof first === "number")) return values.flat();
  const isSlice =
    values.length === 2 && typeof first !== "number" && typeof length === "number" && length <= first.length;
  return isSlice && length >= 0 ? first.slice(0, length) : [Number.NaN];
}

export function followC(source: string): Transcript {
  const transcript = new Transcript();
  new Follower(transcript).follow(new Preprocessor(transcript).run(source));
  return transcript;
}
