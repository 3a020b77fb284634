import { InputError, messageOf } from "./errors.js";
import { inert, listed, quoted } from "./text.js";

/** Reads typed values out of JSON from a file, naming the field in each complaint. */
export class JsonReader {
  constructor(
    readonly value: unknown,
    private readonly subject: string,
    private readonly path = "",
  ) {}

  static parse(text: string, subject: string): JsonReader {
    try {
      return new JsonReader(JSON.parse(text.replace(/^\ufeff/, "")), subject);
    } catch (error) {
      throw new InputError(`${subject} is not valid JSON: ${inert(messageOf(error))}`);
    }
  }

  get isPresent(): boolean {
    return this.value !== undefined && this.value !== null;
  }

  /** A missing field is no error until its value is asked for. */
  field(name: string): JsonReader {
    const value = this.isPresent ? this.object()[name] : undefined;
    return new JsonReader(value, this.subject, this.path ? `${this.path}.${name}` : name);
  }

  optional<T>(read: (present: JsonReader) => T): T | undefined {
    return this.isPresent ? read(this) : undefined;
  }

  /** Refuses other fields, since a misspelt one would silently have no effect. */
  only(...names: string[]): this {
    const stranger = Object.keys(this.object()).find((name) => !names.includes(name));
    if (stranger !== undefined) this.fail(`has an unknown field ${quoted(stranger)}; the fields are ${listed(names)}`);
    return this;
  }

  items(): JsonReader[] {
    if (!Array.isArray(this.value)) this.fail("must be a list");
    return this.value.map((item, index) => new JsonReader(item, this.subject, `${this.path}[${index}]`));
  }

  string(): string {
    if (typeof this.value !== "string") this.fail("must be text");
    return this.value;
  }

  boolean(): boolean {
    if (typeof this.value !== "boolean") this.fail("must be true or false");
    return this.value;
  }

  number(min = -Infinity, max = Infinity): number {
    const bounds = Number.isFinite(max) ? ` from ${min} to ${max}` : "";
    if (typeof this.value !== "number" || this.value < min || this.value > max) this.fail(`must be a number${bounds}`);
    return this.value;
  }

  integer(min = 0, max = Infinity): number {
    if (!Number.isInteger(this.number(min, max))) this.fail("must be a whole number");
    return this.number();
  }

  oneOf<T extends string | number>(choices: readonly T[]): T {
    const choice = choices.find((candidate) => String(candidate) === String(this.value).toLowerCase());
    if (choice === undefined) this.fail(`must be ${listed(choices.map(String), "or")}`);
    return choice;
  }

  fail(problem: string): never {
    throw new InputError(`${this.subject}${this.path ? `: "${this.path}"` : ""} ${problem}.`);
  }

  private object(): Record<string, unknown> {
    if (typeof this.value !== "object" || this.value === null || Array.isArray(this.value))
      this.fail("must be an object");
    return this.value as Record<string, unknown>;
  }
}
