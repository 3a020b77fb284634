import type { EdgeChunk } from "../signal/edges.js";
import { COMMAND, DATA } from "./cycles.js";
import { BusDecoder, NEVER } from "./decoder.js";
import { maskOf } from "./wiring.js";

/** An output follows its own clock edge within about this time, so such a change belongs to that edge. */
const OUTPUT_DELAY_NS = 15;

/**
 * Four-wire SPI as the chip samples it (ST7565R datasheet p24): data on the rising clock, MSB first,
 * A0 at the eighth clock, and the shifter cleared while CS is inactive.
 */
export class SpiDecoder extends BusDecoder {
  private readonly clockMask = maskOf(this.options.wiring.roles, "scl");
  private readonly dataMask = maskOf(this.options.wiring.roles, "sda");
  private readonly commandLevels = this.options.commandLevel ? this.a0Mask : 0;
  private listening = false;
  /** Negative while the tail of a byte from before the capture goes by. */
  private bits = -(this.options.wiring.leadingBits ?? 0);
  private shifter = 0;
  private byteStart = NEVER;
  private rose = NEVER;
  private fell = NEVER;
  private dataChanged = NEVER;
  private a0Changed = NEVER;
  private selected = NEVER;
  private latched = NEVER;

  protected override start(): void {
    this.listening = !(this.previous & this.csMask) && !this.inReset;
  }

  protected decode({ ticks, levels, length }: EdgeChunk): void {
    const { clockMask, dataMask, a0Mask, inverted, oneSample, twoSamples, observed, log, commandLevels } = this;
    const { clockPeriod, clockHigh, clockLow, dataSetup, dataHold, a0Setup, a0Hold } = this.gauges;
    const { tickNs } = this.options;
    const gateMask = this.csMask | this.resMask;
    const onEdge = OUTPUT_DELAY_NS / tickNs;
    // The hot state lives in locals for the length of the loop.
    let { previous, listening, bits, shifter, rose, fell, dataChanged } = this;
    let pulses = 0;
    let narrowPulses = 0;
    let dataChanges = 0;
    let dataChangesOnEdge = 0;

    for (let row = 0; row < length; row++) {
      const now = levels[row] ^ inverted;
      let changed = now ^ previous;
      const tick = ticks[row];
      if (changed & gateMask) {
        // A clock edge in the same sample as a CS edge is inside the selection; one with RES is a board powering up.
        if (this.opensGate(tick, now, changed)) listening = true;
        if (changed & this.resMask) changed &= ~clockMask;
      }

      if (changed & dataMask) {
        if (listening) {
          if (dataChanged > rose && bits > 0) observed.unclockedChanges++;
          dataChanges++;
          if (now & clockMask && (changed & clockMask || tick - rose <= onEdge)) dataChangesOnEdge++;
          dataHold.measure(rose, tick);
        }
        dataChanged = tick;
      }

      if (changed & clockMask) {
        if (!listening) {
          if (this.inReset && now & clockMask) observed.pulsesInReset++;
        } else if (now & clockMask) {
          pulses++;
          if (tick - fell < oneSample) narrowPulses++;
          if (tick - rose < twoSamples) observed.tightPeriods++;
          clockPeriod.measure(rose, tick);
          clockLow.measure(fell, tick);
          dataSetup.measure(dataChanged, tick);
          rose = tick;
          if (bits === 0) this.beginByte(tick);
          shifter = ((shifter << 1) | (now & dataMask ? 1 : 0)) & 0xff;
          if (++bits === 8) {
            a0Setup.measure(this.a0Changed, tick);
            const kind = (previous & a0Mask) === commandLevels ? COMMAND : DATA;
            log.push(kind | shifter, tick * tickNs, (tick - this.byteStart) * tickNs);
            this.latched = tick;
            bits = 0;
          }
        } else {
          if (tick - rose < oneSample) narrowPulses++;
          clockHigh.measure(rose, tick);
          fell = tick;
        }
      }

      if (changed & a0Mask) {
        a0Hold.measureAfter(this.latched, tick);
        this.a0Changed = tick;
      }
      if (changed & gateMask && (now & this.csMask || this.inReset)) {
        if (listening && !this.inReset) this.deselect(tick, rose, bits);
        listening = false;
        bits = 0;
        rose = NEVER;
        fell = NEVER;
      }
      previous = now;
    }

    Object.assign(this, { previous, listening, bits, shifter, rose, fell, dataChanged });
    observed.pulses += pulses;
    observed.narrowPulses += narrowPulses;
    observed.dataChanges += dataChanges;
    observed.dataChangesOnEdge += dataChangesOnEdge;
  }

  private opensGate(tick: number, now: number, changed: number): boolean {
    if (changed & this.resMask) this.resChanged(tick, now);
    if (changed & this.csMask && !(now & this.csMask)) this.selected = tick;
    return !(now & this.csMask) && !this.inReset;
  }

  private beginByte(tick: number): void {
    this.byteStart = tick;
    this.gauges.csSetup.measure(this.selected, tick);
    if (this.resetEnd !== NEVER) this.leaveReset(tick);
  }

  private deselect(tick: number, lastClock: number, bits: number): void {
    this.gauges.csHold.measureAfter(lastClock, tick);
    // A selection that began before the capture may have had its other bits then.
    if (bits > 0 && this.selected !== NEVER) this.log.pushEvent("partial-byte", tick * this.options.tickNs, bits);
  }
}
