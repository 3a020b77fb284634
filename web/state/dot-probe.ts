import type { Provenance } from "../../src/analysis/provenance.js";
import { grouped } from "../../src/support/text.js";
import { coalesced } from "./coalesced.js";
import { Observable } from "./observable.js";
import { store } from "./store.js";
import { explorer } from "./worker.js";

type Point = { readonly x: number; readonly y: number };

/** The dot of the glass that the user is asking about. */
class DotProbe extends Observable {
  pinned: Point | undefined;
  description = "";
  private hovered: Point | undefined;
  private remark = "";
  private shown = "";
  private described: unknown;

  private readonly describe = coalesced(async () => {
    const dot = this.hovered ?? this.pinned;
    const found = dot && (await this.provenanceOf(dot));
    const origin = found?.write === undefined ? "not written yet" : `written in cycle ${grouped(found.write)}`;
    const place = found?.sources.map(({ description }) => description).join(" and ");
    this.description = dot
      ? `${this.remark}${dot.x}, ${dot.y}: ${place ? `${place}; ${origin}` : "no memory is shown here"}`
      : "";
    this.changed();
  });

  constructor() {
    super();
    store.listen(() => {
      const shown = `${store.generation} ${store.viewOptions.view}`;
      if (shown !== this.shown) Object.assign(this, { shown, pinned: undefined, hovered: undefined });
      else if (this.described === store.snapshot?.of) return;
      this.described = store.snapshot?.of;
      if (!this.described) this.pinned = undefined;
      this.remark = "";
      this.describe();
    });
  }

  hover(dot: Point | undefined): void {
    if (dot?.x === this.hovered?.x && dot?.y === this.hovered?.y) return;
    Object.assign(this, { hovered: dot, remark: "" });
    this.describe();
  }

  pin(dot: Point | undefined): Promise<void> {
    Object.assign(this, { pinned: dot, hovered: undefined, remark: "" });
    return this.describe();
  }

  /** Pins a dot and goes to the write that set it. */
  async choose(dot: Point | undefined): Promise<void> {
    Object.assign(this, { pinned: dot, hovered: undefined });
    const write = dot && (await this.provenanceOf(dot)).write;
    await (write === undefined ? this.pin(dot) : store.goTo(await explorer.single(write)));
  }

  async step(direction: -1 | 1): Promise<void> {
    if (!this.pinned) return;
    const addresses = (await this.provenanceOf(this.pinned)).sources.map(({ address }) => address);
    const position = await explorer.nextWrite(addresses, store.selection, direction);
    if (position) return store.goTo(position);
    this.remark = `No ${direction < 0 ? "earlier" : "later"} write. `;
    return this.describe();
  }

  /** Asks about the picture that is shown, which for some findings is the final one. */
  private provenanceOf(dot: Point): Promise<Provenance> {
    const position = store.cause.finding?.seenIn ? undefined : store.snapshot?.of;
    return explorer.provenance(position, { ...dot, view: store.viewOptions.view });
  }
}

export const dotProbe = new DotProbe();
