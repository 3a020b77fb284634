import { promisify } from "node:util";
import { BridgeError, type Transport } from "../bridge/transport.js";
import { messageOf } from "../support/errors.js";

function helpFor(path: string, problem: string): string {
  if (/lock|busy/i.test(problem) || (process.platform === "win32" && /denied/i.test(problem))) {
    return `${path} is in use. Close the page or program that has it open.`;
  }
  if (/denied/i.test(problem))
    return `Permission to open ${path} is denied. Install 60-lcdscope.rules, or join the dialout group (uucp on Arch) and log in again.`;
  return /no such file|not found/i.test(problem)
    ? `There is no serial port ${path}. Plug the bridge in, or use --port virtual.`
    : `Cannot open ${path}: ${problem}`;
}

export async function openSerialPort(path: string): Promise<Transport> {
  const { SerialPort } = await import("serialport");
  // Opening raises DTR and closing drops it, which makes the bridge let go of the bus.
  const port = new SerialPort({ path, baudRate: 115200, autoOpen: false });
  await promisify(port.open.bind(port))().catch((error: unknown) => {
    throw new BridgeError(helpFor(path, messageOf(error)));
  });
  return {
    label: path,
    start(onData, onLost) {
      port
        .on("data", onData)
        .on("error", onLost)
        .on("close", () => onLost());
    },
    write: (bytes) =>
      new Promise((resolve, reject) => port.write(bytes, (error) => (error ? reject(error) : resolve()))),
    close: () => new Promise((resolve) => port.close(() => resolve())),
  };
}
