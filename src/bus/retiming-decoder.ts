import type { EdgeChunk } from "../signal/edges.js";
import { COMMAND, DATA, RECOVERED } from "./cycles.js";
import { BusDecoder, NEVER } from "./decoder.js";
import { maskOf } from "./wiring.js";

/** Times are rounded to samples, so a bit due a little before one is read from it. */
const SLACK_IN_SAMPLES = 0.25;

/** Reads SPI bytes at the nominal bit period from their first clock edge, for captures that miss clock pulses. */
export class RetimingDecoder extends BusDecoder {
  private readonly clockMask = maskOf(this.options.wiring.roles, "scl");
  private readonly dataMask = maskOf(this.options.wiring.roles, "sda");
  private readonly period = this.options.wiring.retime?.periodTicks ?? 1;
  private readonly idleClock = this.options.wiring.retime?.idlesHigh ? this.clockMask : 0;
  /** A clock that idles high falls half a period before it samples. */
  private readonly firstBitDelay =
    (this.idleClock ? this.period / 2 : 0) + (SLACK_IN_SAMPLES * this.options.samplePeriodNs) / this.options.tickNs;
  private byteStart = NEVER;
  /** 8 between bytes. */
  private bits = 8;
  private shifter = 0;
  private rises = 0;
  private clockChanged = NEVER;

  protected decode({ ticks, levels, length }: EdgeChunk): void {
    for (let row = 0; row < length; row++) {
      const [tick, now] = [ticks[row], levels[row] ^ this.inverted];
      const changed = now ^ this.previous;
      this.readBitsBefore(tick);
      if (changed & this.resMask) this.resChanged(tick, now);
      if (now & this.csMask || this.inReset || changed & this.resMask) this.abandonByte(tick);
      else if (changed & this.clockMask) this.clockEdge(tick, now & this.clockMask);
      this.previous = now;
    }
  }

  override finish(): void {
    if (this.bits === 7) this.readBit();
  }

  private clockEdge(tick: number, clock: number): void {
    if (this.bits === 8 && clock !== this.idleClock) {
      if (this.resetEnd !== NEVER) this.leaveReset(tick);
      [this.byteStart, this.bits, this.rises] = [tick, 0, 0];
    }
    if (clock) {
      this.rises++;
      this.observed.pulses++;
    }
    if (tick - this.clockChanged < this.oneSample) this.observed.narrowPulses++;
    this.clockChanged = tick;
  }

  private readBitsBefore(tick: number): void {
    while (this.bits < 8 && this.byteStart + this.firstBitDelay + this.bits * this.period < tick) {
      this.readBit();
      // With no pause between bytes, a clock that has not come to rest is already in the next one.
      const runsOn = (this.previous & this.clockMask) !== this.idleClock && this.byteStart + 9 * this.period < tick;
      const isPlausible = tick - this.clockChanged < 32 * this.period;
      if (this.bits === 8 && runsOn && isPlausible) {
        [this.byteStart, this.bits, this.rises] = [this.byteStart + 8 * this.period, 0, 0];
      }
    }
  }

  private readBit(): void {
    this.shifter = ((this.shifter << 1) | (this.previous & this.dataMask ? 1 : 0)) & 0xff;
    if (++this.bits < 8) return;
    const { tickNs, commandLevel } = this.options;
    const kind = (this.previous & this.a0Mask ? 1 : 0) === commandLevel ? COMMAND : DATA;
    const isRecovered = this.rises < 8;
    if (isRecovered) this.observed.recovered++;
    const span = (this.idleClock ? 7.5 : 7) * this.period;
    const latchedNs = Math.round((this.byteStart + span) * tickNs);
    this.log.push(kind | this.shifter | (isRecovered ? RECOVERED : 0), latchedNs, span * tickNs);
  }

  /** CS may rise in the very sample in which the last bit is due. */
  private abandonByte(tick: number): void {
    if (this.bits === 7 && !this.inReset) this.readBit();
    if (this.bits < 8 && this.rises > 0 && !this.inReset) {
      this.log.pushEvent("partial-byte", tick * this.options.tickNs, this.bits);
    }
    this.bits = 8;
  }
}
