import { css, html, LitElement, nothing, type TemplateResult } from "lit";
import { customElement } from "lit/decorators.js";
import { store } from "../state/store.js";
import { base } from "./styles.js";

@customElement("lcd-verdict")
export class Verdict extends LitElement {
  static override styles = [
    base,
    css`
      :host { flex: none; border-bottom: 1px solid var(--line); background: var(--surface); }
      .bar { border-left: 4px solid; background: color-mix(in srgb, currentColor 8%, transparent); }
      p { color: var(--text); font-size: 14px; font-weight: 600; }
    `,
  ];

  private readonly store = store.watch(this);

  protected override render(): TemplateResult | typeof nothing {
    const diagnosis = this.store.overview?.diagnosis;
    if (!diagnosis) return nothing;
    const worst = diagnosis.findings.find(({ severity }) => severity !== "note");
    return html`<div class="bar ${worst?.severity ?? "good"}"><p role="status">${diagnosis.verdict}</p></div>`;
  }
}
