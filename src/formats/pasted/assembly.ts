import { splitLines } from "../text/encoding.js";
import { evaluate } from "./expression.js";
import { isQuietRoutine, kindOfName } from "./names.js";
import { tokensOf } from "./tokens.js";
import { Transcript } from "./transcript.js";

interface Instruction {
  readonly line: number;
  readonly mnemonic: string;
  readonly operands: readonly string[];
}

const CALL = /^[LA]?CALL$/;
const JUMP = /^[LAS]?JMP$/;
const BRANCH = /^(DJNZ|CJNE|JN?[BCZ]|JBC)$/;
const CHANGES_OPERAND = /^(ADDC?|SUBB|ANL|ORL|XRL|INC|DEC|CPL|R[LR]C?|SWAP|DA|POP|MOVC|MOVX|XCHD?|MUL|DIV|DJNZ)$/;

/** 0AFH, 0xAF, 10101111B, 17Q or decimal. Unlike in C, a leading zero means nothing. */
function assemblyNumber(word: string): number {
  if (/^(0X[0-9A-F]+|\d+)$/.test(word)) return Number(word);
  if (!/^\d/.test(word)) return Number.NaN;
  const prefix = { H: "0x", B: "0b", O: "0o", Q: "0o", D: "" }[word.slice(-1)];
  return prefix === undefined ? Number.NaN : Number(prefix + word.slice(0, -1));
}

/** Follows 8051 assembly: a constant is moved somewhere, and a routine is called to send it. */
class Follower {
  private readonly program: Instruction[] = [];
  private readonly labels = new Map<string, number>();
  private readonly constants = new Map<string, number>();
  private readonly registers = new Map<string, number>();
  /** The register that each routine turned out to send. */
  private readonly sources = new Map<string, string>();
  private readonly visited = new Set<number>();
  private loaded: string[] = [];
  private pointer = "";

  constructor(
    source: string,
    private readonly transcript: Transcript,
  ) {
    for (const [index, text] of splitLines(source).entries()) this.parse(text, index + 1);
  }

  /** From the top, and then from each routine that nothing calls. */
  follow(): void {
    const called = new Set(this.program.flatMap(({ mnemonic, operands }) => (CALL.test(mnemonic) ? operands : [])));
    const calledAt = new Set([...called].map((name) => this.labels.get(name)));
    for (const at of this.program.keys()) {
      const isEntry = at === 0 || /^RETI?$/.test(this.program[at - 1].mnemonic);
      if (isEntry && !this.visited.has(at) && !calledAt.has(at)) this.run(at);
    }
  }

  private parse(text: string, line: number): void {
    const code = text
      .replace(/'.'|(;|\/\/).*|[^']/gu, (part, comment) => (comment ? "" : part.length > 1 ? part : part.toUpperCase()))
      .trim();
    const definition = /^(\w+):?\s+(?:EQU|SET|=)\s+(.*)/.exec(code);
    if (definition) {
      this.constants.set(definition[1], this.constantOf(definition[2]));
      return;
    }
    const [, label, mnemonic, operands = ""] = /^(?:(\w+) ?:\s*)?(\w+)?(.*)/.exec(code) ?? [];
    if (label) this.labels.set(label, this.program.length);
    if (mnemonic) this.program.push({ line, mnemonic, operands: operands.split(/,(?!')/).map((part) => part.trim()) });
  }

  private constantOf(text: string): number {
    return evaluate(tokensOf(text, 0), { numberOf: (word) => this.constants.get(word) ?? assemblyNumber(word) });
  }

  private run(start: number): void {
    const { transcript } = this;
    /** How much had been sent on reaching each instruction. */
    const sentAt = new Map<number, number>();
    for (let at = start; at < this.program.length; at++) {
      transcript.spend(1);
      this.visited.add(at);
      sentAt.set(at, transcript.words.length);
      const { mnemonic, operands, line } = this.program[at];
      if (/^(RETI?|END)$/.test(mnemonic)) return;
      this.execute(this.program[at]);
      if (!JUMP.test(mnemonic) && !BRANCH.test(mnemonic)) continue;
      const name = operands[operands.length - 1];
      const target = name === "$" ? at : this.labels.get(name);
      const sentBefore = sentAt.get(target ?? -1);
      const loopSends = sentBefore !== undefined && sentBefore < transcript.words.length;
      if (BRANCH.test(mnemonic)) {
        if (sentBefore === undefined) transcript.omit("jump", line);
        if (!loopSends) continue;
        transcript.omit("loop", line);
        transcript.words.length = sentBefore;
        this.registers.clear();
      } else if (sentBefore !== undefined) {
        if (loopSends) transcript.omit("endless", line);
        return;
      } else if (target === undefined) transcript.omit("jump", line);
      else at = target - 1;
    }
  }

  private execute({ mnemonic, operands: [target, source = ""], line }: Instruction): void {
    if (CALL.test(mnemonic)) this.call(target, line);
    else if (mnemonic === "MOV" && target === "DPTR") this.pointer = source.slice(1);
    else if (mnemonic === "MOVX" && target === "@DPTR") {
      const kind = kindOfName(this.pointer);
      if (kind === undefined) this.transcript.omit("argument", line);
      else this.transcript.send(kind, this.registers.get("A"), line);
    } else if (mnemonic === "MOV")
      this.load(target, source.startsWith("#") ? this.constantOf(source.slice(1)) : this.registers.get(source));
    else if (mnemonic === "CLR" && target === "A") this.load(target, 0);
    else if (CHANGES_OPERAND.test(mnemonic)) this.load(target === "AB" ? "A" : target, undefined);
    else if (/^ACC\./.test(target)) this.load("A", undefined);
  }

  private load(register: string, value = Number.NaN): void {
    const name = register === "ACC" ? "A" : register;
    this.registers.set(name, value);
    this.loaded = [...this.loaded.filter((other) => other !== name).slice(-8), name];
  }

  private call(routine: string, line: number): void {
    const named = this.loaded.findLast((register) => kindOfName(register) !== undefined);
    const start = this.labels.get(routine);
    const ownKind = kindOfName(routine);
    if (ownKind === undefined && isQuietRoutine(routine)) {
      this.loaded = [];
      return;
    }
    // A routine with a name such as PR1 is known by the variable that it is given, such as COM.
    const known = this.sources.get(routine);
    const isOnlyPins = start === undefined || !this.callsOthers(start);
    const kind = ownKind ?? (isOnlyPins ? kindOfName(known ?? named ?? "") : undefined);
    if (kind !== undefined) {
      const source = known ?? named ?? (this.loaded.includes("A") ? "A" : this.loaded.at(-1)) ?? "A";
      this.sources.set(routine, source);
      this.transcript.send(kind, this.registers.get(source), line);
      this.loaded = [];
    } else if (start !== undefined) this.transcript.nested(() => this.run(start));
    else {
      this.transcript.omit("call", line, routine);
      this.registers.clear();
    }
  }

  private callsOthers(start: number): boolean {
    for (let at = start; at < this.program.length && this.program[at].mnemonic !== "RET"; at++) {
      const { mnemonic, operands } = this.program[at];
      this.transcript.spend(1);
      if (CALL.test(mnemonic) && !isQuietRoutine(operands[0])) return true;
    }
    return false;
  }
}

export function followAssembly(source: string): Transcript {
  const transcript = new Transcript();
  new Follower(source, transcript).follow();
  return transcript;
}
