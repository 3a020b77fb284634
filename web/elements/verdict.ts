import { css, html, LitElement, nothing, type TemplateResult } from "lit";
import { customElement } from "lit/decorators.js";
import { store } from "../state/store.js";
import { base, verdictStyles } from "./styles.js";

@customElement("lcd-verdict")
export class Verdict extends LitElement {
  static override styles = [
    base,
    verdictStyles,
    css`
      :host { flex: none; border-bottom: 1px solid var(--line); background: var(--surface); }
    `,
  ];

  private readonly store = store.watch(this);

  protected override render(): TemplateResult | typeof nothing {
    const diagnosis = this.store.overview?.diagnosis;
    if (!diagnosis) return nothing;
    const worst = diagnosis.findings.find(({ severity }) => severity !== "note");
    return html`<div class="bar verdict ${worst?.severity ?? "good"}"><p role="status">${diagnosis.verdict}</p></div>`;
  }
}
