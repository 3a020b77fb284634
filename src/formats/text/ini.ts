import { splitLines } from "./encoding.js";

/** Every "key = value" of an INI file, whatever its section. The first of a repeated key counts. */
export function parseIni(text: string): Map<string, string> {
  const values = new Map<string, string>();
  for (const line of splitLines(text)) {
    const equals = line.indexOf("=");
    const key = line.slice(0, equals).trim();
    if (equals > 0 && !values.has(key)) values.set(key, line.slice(equals + 1).trim());
  }
  return values;
}

/** The N and the name of each "probeN" key. */
export function probesOf(values: ReadonlyMap<string, string>): [number, string][] {
  return [...values].flatMap(([key, name]): [number, string][] =>
    /^probe\d+$/.test(key) ? [[Number(key.slice(5)), name]] : [],
  );
}
