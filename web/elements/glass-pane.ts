import { css, html, LitElement, nothing, type TemplateResult } from "lit";
import { customElement } from "lit/decorators.js";
import { countDots, UNKNOWN } from "../../src/chips/picture.js";
import { capitalised, grouped } from "../../src/support/text.js";
import { store } from "../state/store.js";
import "./glass.js";
import { checkbox, toggleButton } from "./controls.js";
import { base } from "./styles.js";

const FLASH_REDRAW_MS = 20;

/** The glass, or display memory, at the selected moment. */
@customElement("lcd-glass-pane")
export class GlassPane extends LitElement {
  static override styles = [
    base,
    css`
      :host { display: flex; flex-direction: column; }
      lcd-glass { flex: 1; margin: 0 10px; }
      .caption { min-height: 28px; flex-wrap: nowrap; }
      .swatch { display: inline-block; width: 11px; height: 11px; margin-right: 4px; vertical-align: -1px;
        background: repeating-linear-gradient(135deg, #9a72cc 0 2px, #d3cbe4 2px 5px); }
    `,
  ];

  private readonly store = store.watch(this);

  private flashTimer: number | undefined;

  /** Flashing runs in real time. */
  protected override updated(): void {
    if (!this.store.snapshot?.flashes || this.flashTimer || matchMedia("(prefers-reduced-motion)").matches) return;
    this.flashTimer = window.setTimeout(() => {
      this.flashTimer = undefined;
      if (this.isConnected) store.setView({ flashNs: performance.now() * 1e6 });
    }, FLASH_REDRAW_MS);
  }

  protected override render(): TemplateResult | typeof nothing {
    const { snapshot, overview, viewOptions, selection } = this.store;
    if (!snapshot || !overview) return nothing;
    const { picture, contrast, obstacle, cycles } = snapshot;
    const hidden = viewOptions.hiddenLayers ?? 0;
    const hasUnknown = contrast.lit > 0 && countDots(picture, (dot) => dot & UNKNOWN) > 0;
    return html`
      <div class="bar">
        ${toggleButton("Glass", viewOptions.view === "glass", () => store.setView({ view: "glass" }))}
        ${toggleButton("RAM", viewOptions.view === "ram", () => store.setView({ view: "ram" }))}
        ${viewOptions.view === "glass" ? snapshot.layers.map((name, index) => checkbox(name, !(hidden & (1 << index)), () => store.setView({ hiddenLayers: hidden ^ (1 << index) }))) : nothing}
        <span class="grow"></span>
        <span class="muted">${selection && !store.finding?.seenIn ? `After ${grouped(cycles[1])} of ${grouped(overview.cycles)} cycles` : "At the end"}</span>
      </div>
      <lcd-glass .picture=${picture} .look=${overview.panel.look} .contrast=${contrast}></lcd-glass>
      <div class="bar caption">
        <span class="grow clip warning">${obstacle ? `${capitalised(obstacle)}.` : ""}</span>
        ${hasUnknown ? html`<span class="muted"><span class="swatch"></span>Never written</span>` : nothing}
      </div>
    `;
  }
}
