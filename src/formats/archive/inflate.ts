/** Inflates a gzip stream with the platform's zlib. Throws where the data is damaged or ends early. */
export async function* gunzip(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  const stream = new DecompressionStream("gzip");
  const writer = stream.writable.getWriter();
  const reader = stream.readable.getReader();
  let isReading = true;
  const feeding = (async (): Promise<void> => {
    // Small pieces bound what one write can inflate to, and what is dropped with an error.
    for await (const chunk of chunks) {
      for (let offset = 0; offset < chunk.length; offset += PIECE_BYTES) {
        if (!isReading) return;
        await writer.write(chunk.subarray(offset, offset + PIECE_BYTES) as Uint8Array<ArrayBuffer>);
      }
    }
    await writer.close();
  })();
  // Either way the reader learns of the failure.
  feeding.catch((error: unknown) => writer.abort(error).catch(() => undefined));
  try {
    for (let next = await reader.read(); !next.done; next = await reader.read()) yield next.value;
  } finally {
    isReading = false;
    reader.cancel().catch(() => undefined);
  }
}

const PIECE_BYTES = 1 << 15;
