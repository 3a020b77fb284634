import { css, html, LitElement, type TemplateResult } from "lit";
import { customElement } from "lit/decorators.js";
import { store } from "../state/store.js";
import "./find-bar.js";
import "./glass-pane.js";
import "./inspector.js";
import "./instruction-list.js";
import "./split.js";
import { base } from "./styles.js";
import "./waveform/waveform.js";

@customElement("lcd-trace-view")
export class TraceView extends LitElement {
  static override styles = [
    base,
    css`
      :host { display: grid; grid-template: minmax(0, 1fr) / minmax(0, 1fr); background: var(--surface); }
      .list { display: flex; flex-direction: column; }
      lcd-instruction-list { flex: 1; }
    `,
  ];

  private readonly store = store.watch(this);

  protected override render(): TemplateResult {
    const channels = this.store.overview?.channels.length ?? 0;
    return html`<lcd-split name="waveform and list" initial="58">
      <lcd-split name=${channels ? "waveform" : "byte rows"} .initial=${channels > 8 ? 45 : channels ? 36 : 19} stacked>
        <lcd-waveform></lcd-waveform>
        <div class="list" slot="second"><lcd-find-bar></lcd-find-bar><lcd-instruction-list></lcd-instruction-list></div>
      </lcd-split>
      <lcd-split slot="second" name="glass" initial="52" stacked>
        <lcd-glass-pane></lcd-glass-pane><lcd-inspector slot="second"></lcd-inspector>
      </lcd-split>
    </lcd-split>`;
  }
}
