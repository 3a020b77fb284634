/** The firmware did something that rp2040js lets pass and a real RP2040 would not. */
export class SiliconFault extends Error {
  override readonly name = "SiliconFault";
}

export function demand(condition: unknown, rule: string): asserts condition {
  if (!condition) throw new SiliconFault(rule);
}
