import { pickFiles } from "./files.js";
import { store } from "./store.js";

export async function chooseTrace(): Promise<void> {
  const files = await pickFiles({ multiple: true });
  if (files.length > 0) await store.open(files);
}
