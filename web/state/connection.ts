import { createEndpoint, proxy, transfer, wrap } from "comlink";
import { usb } from "../../src/bridge/protocol.json";
import type { BoardLink, Way } from "../worker/board-link.js";
import { type Help, helpFor, unsupportedHelp } from "./connection-help.js";
import { Observable } from "./observable.js";
import { session } from "./worker.js";

export const board = wrap<BoardLink>(
  new Worker(new URL("../worker/link-main.ts", import.meta.url), { type: "module" }),
);
export const bridgeSession = board[createEndpoint]().then((port) => session.withBridge(transfer(port, [port])));

/** The system may still be setting up a device that has just appeared. */
const RECONNECT_TRIES = 5;
const RECONNECT_MS = 400;

function granted(way: "serial" | "usb"): Promise<readonly (SerialPort | USBDevice)[]> {
  return way === "serial" ? navigator.serial.getPorts() : navigator.usb.getDevices();
}

/** Which bridge is connected. A picker must open in the window; the worker then opens what was picked. */
class Connection extends Observable {
  status: "none" | "connecting" | "connected" | "lost" = "none";
  way: Way = "virtual";
  label = "";
  help: Help | undefined;
  /** Told before the bridge is let go, and when it is lost. */
  readonly onEnd = new Set<() => Promise<void>>();
  private identity = "";

  constructor() {
    super();
    navigator.serial?.addEventListener("connect", () => this.reconnect("serial"));
    navigator.usb?.addEventListener("connect", () => this.reconnect("usb"));
  }

  get isSimulated(): boolean {
    return this.way === "virtual";
  }

  async connect(way: Way, listsAll = false): Promise<void> {
    this.way = way;
    this.update("connecting", way === "virtual" ? undefined : unsupportedHelp(way));
    try {
      if (this.help) this.update("none", this.help);
      else await this.open(way === "virtual" ? 0 : await this.pick(way, listsAll));
    } catch (error) {
      this.update("none", helpFor(error, way));
    }
  }

  async disconnect(): Promise<void> {
    await Promise.all([...this.onEnd].map((end) => end()));
    await board.disconnect();
    this.update("none");
  }

  private async pick(way: "serial" | "usb", listsAll: boolean): Promise<number> {
    const { vendorId, productId } = usb;
    const device = await (way === "serial"
      ? navigator.serial.requestPort(listsAll ? {} : { filters: [{ usbVendorId: vendorId, usbProductId: productId }] })
      : navigator.usb.requestDevice({ filters: listsAll ? [{ classCode: 0xff }] : [{ vendorId, productId }] }));
    this.identity = identityOf(device);
    return (await granted(way)).indexOf(device);
  }

  private async open(index: number): Promise<void> {
    const onLost = async (reason: string): Promise<void> => {
      this.update("lost", {
        title: reason,
        advice: this.isSimulated ? "" : "What was captured is kept. Plug the board in again to reconnect.",
      });
      await Promise.all([...this.onEnd].map((end) => end()));
    };
    this.label = await board.connect(this.way, index, proxy(onLost));
    this.update("connected");
  }

  private async reconnect(way: "serial" | "usb"): Promise<void> {
    for (let tries = 0; tries < RECONNECT_TRIES && this.status === "lost" && this.way === way; tries++) {
      await new Promise((resolve) => setTimeout(resolve, RECONNECT_MS));
      const index = (await granted(way)).findIndex((device) => identityOf(device) === this.identity);
      if (index >= 0 && this.status === "lost") await this.open(index).catch(() => undefined);
    }
  }

  private update(status: Connection["status"], help?: Help): void {
    this.status = status;
    this.help = help;
    this.changed();
  }
}

/** Keeps a reconnection from writing to some other device that the user once granted. */
function identityOf(device: SerialPort | USBDevice): string {
  return JSON.stringify(
    "getInfo" in device ? device.getInfo() : [device.vendorId, device.productId, device.serialNumber],
  );
}

export const connection = new Connection();
