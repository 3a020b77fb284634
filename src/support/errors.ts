/** The input or the call cannot be used. The message names the cause and what to do, and is shown as it is. */
export class InputError extends Error {
  override readonly name = "InputError";
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
