import { css, html, LitElement, type TemplateResult } from "lit";
import { customElement } from "lit/decorators.js";
import "./glass-pane.js";
import "./instruction-list.js";
import "./inspector.js";
import { base } from "./styles.js";

@customElement("lcd-trace-view")
export class TraceView extends LitElement {
  static override styles = [
    base,
    css`
      :host { display: grid; grid-template: 1fr 1fr / 58% 1fr; gap: 1px; background: var(--line); }
      :host > * { background: var(--surface); }
      lcd-instruction-list { grid-row: span 2; }
    `,
  ];

  protected override render(): TemplateResult {
    return html`<lcd-instruction-list></lcd-instruction-list><lcd-glass-pane></lcd-glass-pane><lcd-inspector></lcd-inspector>`;
  }
}
