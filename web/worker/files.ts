import { exporterFor } from "../../src/analysis/export.js";
import type { Trace } from "../../src/analysis/trace.js";

export async function fileOf(trace: Trace, name: string): Promise<File> {
  // As blobs, the parts can leave this worker's memory.
  const parts: Blob[] = [];
  for await (const part of exporterFor(name)(trace)) parts.push(new Blob([part as BlobPart]));
  return new File(parts, name);
}
