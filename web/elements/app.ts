import "./verdict.js";
import { css, html, LitElement, nothing, type TemplateResult } from "lit";
import { customElement, state } from "lit/decorators.js";
import { messageOf } from "../../src/support/errors.js";
import { chooseTrace } from "../state/actions.js";
import { givenFiles } from "../state/files.js";
import { store } from "../state/store.js";
import "./example-list.js";
import "./refusal.js";
import "./setup-bar.js";
import "./start-page.js";
import { base } from "./styles.js";
import "./trace-view.js";

const SAVE_FORMATS = [
  [".lcdscope", "the trace, with its settings, bookmarks and notes"],
  [".sr", "for PulseView"],
  [".vcd", "for other analysers"],
  [".cycles", "one bus cycle a line, as text"],
] as const;

@customElement("lcd-app")
export class App extends LitElement {
  static override styles = [
    base,
    css`
      :host { display: flex; flex-direction: column; height: 100dvh; }
      header, lcd-setup-bar, lcd-bridge-bar, .notice { border-bottom: 1px solid var(--line); background: var(--surface); flex: none; }
      header.bar { flex-wrap: nowrap; }
      .brand { display: flex; align-items: center; gap: 7px; margin-right: 8px; font-size: 15px; font-weight: 700; }
      main { flex: 1; display: flex; flex-direction: column; min-height: 0; }
      main > :last-child { flex: 1; }
      .notice { background: var(--changed); }
      #save { margin: 40px auto auto 330px; padding: 6px; }
      #save button { display: block; width: 100%; text-align: left; }
      #examples { width: min(860px, 92vw); margin-top: 44px; }
      .drop { position: fixed; inset: 8px; z-index: 9; display: grid; place-items: center; border: 2px dashed var(--accent);
        border-radius: 12px; background: var(--selected); opacity: 0.92; font-size: 20px; pointer-events: none; }
    `,
  ];

  private readonly store = store.watch(this);
  @state() private tool: "bridge" | undefined;
  @state() private isDropping = false;

  protected override async firstUpdated(): Promise<void> {
    this.acceptDrops();
    addEventListener("unhandledrejection", ({ reason }) => store.tell(messageOf(reason)));
    if (!new URLSearchParams(location.search).has("given")) return;
    const { files, settings } = await givenFiles();
    if (files.length > 0) await store.open(files, settings);
  }

  protected override render(): TemplateResult {
    const { overview, refusal, progress, files, notice } = this.store;
    const notices = [...(overview?.origin.warnings ?? []), ...(notice ? [notice] : [])];
    return html`
      <header class="bar">
        <span class="brand"><img src="icon.svg" width="20" height="20" alt="" />lcdscope</span>
        <button @click=${chooseTrace}>Open…</button>
        <button popovertarget="examples">Examples</button>
        <div id="examples" popover @click=${(event: Event) => (event.currentTarget as HTMLElement).hidePopover()}>
          <lcd-example-list></lcd-example-list>
        </div>
        <button aria-pressed=${this.tool === "bridge"} @click=${() => this.showTool(this.tool ? undefined : "bridge")}>Connect a board</button>
        <button popovertarget="save" ?disabled=${!overview || progress !== undefined}>Save…</button>
        <div id="save" popover @click=${(event: Event) => (event.currentTarget as HTMLElement).hidePopover()}>
          ${SAVE_FORMATS.map(([extension, about]) => html`<button class="quiet" @click=${() => store.save(extension)}><b>${extension}</b> <span class="muted">${about}</span></button>`)}
        </div>
        <span class="grow clip muted">${files.map(({ name }) => name).join(", ")}${store.isUnsaved ? " (not saved)" : ""}</span>
        ${progress === undefined ? nothing : html`<progress value=${progress} aria-label="Loading"></progress>`}
      </header>
      <main @connect=${() => this.showTool("bridge")}>
        ${this.tool ? html`<lcd-bridge-bar></lcd-bridge-bar>` : nothing}
        ${files.length > 0 && (overview || refusal) ? html`<lcd-setup-bar></lcd-setup-bar>` : nothing}
        ${notices.map((text) => html`<div class="bar notice" role="status">${text}</div>`)}
        ${overview?.diagnosis ? html`<lcd-verdict></lcd-verdict>` : nothing}
        ${this.renderContent()}
      </main>
      ${this.isDropping ? html`<div class="drop">Drop the trace to open it</div>` : nothing}
    `;
  }

  private async showTool(tool: "bridge" | undefined): Promise<void> {
    await import("./bridge-bar.js");
    this.tool = tool;
  }

  private renderContent(): TemplateResult {
    const { overview, refusal, progress } = this.store;
    if (overview) return html`<lcd-trace-view></lcd-trace-view>`;
    if (refusal) return html`<lcd-refusal></lcd-refusal>`;
    return progress === undefined ? html`<lcd-start-page></lcd-start-page>` : html`<p class="empty">Reading…</p>`;
  }

  private acceptDrops(): void {
    addEventListener("dragover", (event) => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      this.isDropping = true;
    });
    addEventListener("dragleave", ({ relatedTarget }) => {
      if (!relatedTarget) this.isDropping = false;
    });
    addEventListener("drop", (event) => {
      this.isDropping = false;
      const files = [...(event.dataTransfer?.files ?? [])];
      if (files.length === 0) return;
      event.preventDefault();
      store.open(files);
    });
  }
}
