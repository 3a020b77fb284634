import type { Transport } from "./transport.js";

/** The default of 255 bytes stalls a capture whenever the reader is late. */
const BUFFER_BYTES = 1 << 20;

export async function openWebSerial(port: SerialPort): Promise<Transport> {
  // The rate means nothing over USB.
  await port.open({ baudRate: 115200, bufferSize: BUFFER_BYTES });
  const [reader, writer] = [port.readable?.getReader(), port.writable?.getWriter()];
  if (!reader || !writer) throw new Error("The port closed at once.");
  // Dropping DTR later is what tells the bridge that the port has closed.
  await port.setSignals({ dataTerminalReady: true }).catch(() => undefined);
  return {
    label: "Web Serial",
    async start(onData, onLost) {
      try {
        for (let next = await reader.read(); !next.done; next = await reader.read()) onData(next.value);
        onLost();
      } catch (error) {
        onLost(error);
      }
    },
    write: (bytes) => writer.write(bytes),
    // A port cannot close while its streams are locked.
    async close() {
      await Promise.allSettled([reader.cancel(), writer.abort()]);
      reader.releaseLock();
      writer.releaseLock();
      await port.close();
    },
  };
}
