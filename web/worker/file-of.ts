import type { Content } from "../../src/analysis/export.js";

export async function fileOf(content: Content, name: string, pace?: () => Promise<void>): Promise<File> {
  // As blobs, the parts can leave this worker's memory.
  const parts: Blob[] = [];
  for await (const part of content) {
    parts.push(new Blob([part as BlobPart]));
    await pace?.();
  }
  return new File(parts, name);
}
