import { COMMAND, type CommandLevel, type CycleLog, DATA, READ, STATUS } from "../bus/cycles.js";
import type { Bus } from "../bus/wiring.js";
import { modulo, viewOf } from "../support/arrays.js";
import { pin, record } from "./protocol.json";

const TIME_WRAP = 2 ** record.timeBits;
/** The parallel program is blind for part of any cycle this short, so others may have been missed around it. */
const SATURATED_TICKS = 3;
const SERIAL_BITS = 8;

/** Turns the bridge's capture records into cycles. docs/protocol.md has their layout. */
export class RecordDecoder {
  commandLevel: CommandLevel = 0;
  private ticks = 0;
  private counter = 0;
  private batchUs = 0;
  private resetStartNs = 0;
  private lastCycleTicks = -Infinity;

  constructor(
    private readonly log: CycleLog,
    private readonly bus: Bus,
  ) {}

  /** The payload of a RECORDS frame. */
  feed(payload: Uint8Array): void {
    const view = viewOf(payload);
    const batchUs = view.getUint32(0, true);
    let expectedTicks = (((batchUs - this.batchUs) >>> 0) * 1000) / record.tickNs;
    this.batchUs = batchUs;
    let isSaturated = false;
    for (let offset = 4; offset + 4 <= payload.length; offset += 4) {
      const word = view.getUint32(offset, true);
      const elapsed = modulo(this.counter - (word % TIME_WRAP), TIME_WRAP);
      this.ticks += elapsed + Math.max(0, Math.round((expectedTicks - elapsed) / TIME_WRAP)) * TIME_WRAP;
      this.counter = word % TIME_WRAP;
      expectedTicks = 0;
      if (this.bus === "spi") this.serial(word >>> record.timeBits);
      else if (this.parallel(word >>> record.timeBits)) isSaturated = true;
    }
    if (isSaturated) this.gap(0);
  }

  /** `lost` is 0 when the number is not known. */
  gap(lost: number): void {
    const last = this.log.events.at(-1);
    if (last?.kind === "gap" && last.cycle === this.log.length) last.amount = last.amount && lost && last.amount + lost;
    else this.log.pushEvent("gap", this.timeNs, lost);
  }

  private get timeNs(): number {
    return this.ticks * record.tickNs;
  }

  private serial(bits: number): void {
    if (!(bits & record.serialEvent)) {
      this.write(bits >> 2, (bits >> 1) & 1);
      return;
    }
    const code = ~bits & 0xf;
    if (code >= record.serialResetStart) this.reset(code === record.serialResetStart);
    else this.log.pushEvent("partial-byte", this.timeNs, SERIAL_BITS - 1 - code);
  }

  /** Returns whether the cycle came too soon after the last to be sure of. */
  private parallel(pins: number): boolean {
    if (pins === record.parallelResetStart || pins === record.parallelResetEnd) {
      this.reset(pins === record.parallelResetStart);
      return false;
    }
    const [byte, a0] = [(pins >> pin.d0) & 0xff, (pins >> pin.a0) & 1];
    // The bit is /WR, inverted, on 8080, and R/W on 6800.
    const isWrite = Boolean((pins >> pin.wr) & 1) === (this.bus === "8080");
    if (isWrite) this.write(byte, a0);
    else this.log.push((a0 ? READ : STATUS) | byte, this.timeNs, 0);
    const isSaturated = this.ticks - this.lastCycleTicks <= SATURATED_TICKS;
    this.lastCycleTicks = this.ticks;
    return isSaturated;
  }

  private write(byte: number, a0: number): void {
    this.log.push((a0 === this.commandLevel ? COMMAND : DATA) | byte, this.timeNs, 0);
  }

  /** Pulses with no cycle between them are one reset, as in a file. */
  private reset(isStart: boolean): void {
    const last = this.log.events.at(-1);
    const event =
      last?.kind === "reset" && last.cycle === this.log.length ? last : this.log.pushEvent("reset", this.timeNs);
    if (isStart) this.resetStartNs = this.timeNs;
    else event.amount = Math.max(event.amount, this.timeNs - this.resetStartNs);
  }
}
