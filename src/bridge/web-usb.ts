import { usb } from "./protocol.json";
import type { Transport } from "./transport.js";

const TRANSFER_BYTES = 1 << 14;
/** Reads kept waiting, so that the bridge is served while this thread is busy. */
const READS_AHEAD = 16;
/** On Windows a claim can hang when WinUSB is not bound. */
const CLAIM_MS = 5000;

async function claim(device: USBDevice): Promise<void> {
  await device.open();
  if (!device.configuration) await device.selectConfiguration(1);
  await device.claimInterface(usb.vendorInterface);
}

export async function openWebUsb(device: USBDevice): Promise<Transport> {
  const timeout = AbortSignal.timeout(CLAIM_MS);
  try {
    await Promise.race([
      claim(device),
      new Promise((_, reject) => timeout.addEventListener("abort", () => reject(timeout.reason))),
    ]);
  } catch (error) {
    device.close().catch(() => undefined);
    throw error;
  }
  const read = (): Promise<USBInTransferResult> => {
    const transfer = device.transferIn(usb.vendorEndpoint, TRANSFER_BYTES);
    transfer.catch(() => undefined);
    return transfer;
  };
  return {
    label: "WebUSB",
    async start(onData, onLost) {
      const reads = Array.from({ length: READS_AHEAD }, read);
      try {
        for (let turn = 0; ; turn = (turn + 1) % READS_AHEAD) {
          const { data, status } = await reads[turn];
          if (status === "stall") await device.clearHalt("in", usb.vendorEndpoint);
          reads[turn] = read();
          if (data) onData(new Uint8Array(data.buffer, data.byteOffset, data.byteLength));
        }
      } catch (error) {
        onLost(error);
      }
    },
    async write(bytes) {
      await device.transferOut(usb.vendorEndpoint, bytes);
    },
    close: () => device.close(),
  };
}
