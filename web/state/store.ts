import { proxy } from "comlink";
import type { Settings } from "../../src/analysis/settings.js";
import type { Position, Snapshot, ViewOptions } from "../../src/analysis/snapshot.js";
import type { Finding } from "../../src/checks/finding.js";
import type { TimingRow } from "../../src/checks/timing-table.js";
import type { Example } from "../../src/examples/catalogue.js";
import type { Overview, Refusal } from "../worker/overview.js";
import { coalesced } from "./coalesced.js";
import { download } from "./files.js";
import { Observable } from "./observable.js";
import { session } from "./worker.js";

export type Mode = "trace" | "capture" | "bench" | "diff";

/** The open trace, and the one selection that every pane shares. */
class Store extends Observable {
  files: File[] = [];
  settings: Settings = {};
  overview: Overview | undefined;
  refusal: Refusal | undefined;
  /** From 0 to 1 while a file loads. */
  progress: number | undefined;
  /** A message about something that went wrong without closing the trace. */
  notice: string | undefined;
  /** Without one, the panes show the end of the trace. */
  selection: Position | undefined;
  selectedLine = -1;
  /** The finding that the selection came from. */
  finding: Finding | undefined;
  viewOptions: ViewOptions = { view: "glass" };
  snapshot: Snapshot | undefined;
  /** Grows whenever the list's lines may have changed. */
  revision = 0;
  isUnsaved = false;
  mode: Mode = "trace";
  /** The list holds what the bench has sent, and not the open file. */
  isShowingBench = false;
  /** Ends whatever is feeding the present trace. */
  onReplace: (() => Promise<void>) | undefined;
  private loads = 0;

  private readonly refresh = coalesced(async () => {
    const { selection } = this;
    const [snapshot, line] = await Promise.all([
      session.snapshot(selection, { ...this.viewOptions, spotlight: this.finding?.seenIn?.addresses }),
      selection ? session.lineOf(selection) : -1,
    ]);
    this.snapshot = snapshot;
    if (selection === this.selection) this.selectedLine = line;
    this.changed();
  });

  /** Asks before an unsaved capture is replaced. */
  mayReplace(): boolean {
    return !this.isUnsaved || confirm("The capture has not been saved. Discard it?");
  }

  async open(files: File[], settings: Settings = {}): Promise<void> {
    if (!this.mayReplace()) return;
    await this.onReplace?.();
    this.clear();
    await this.load(files, settings, false);
  }

  /** Empties the panes for a trace that is about to grow, or to be read. */
  clear(): void {
    this.loads++;
    session.cancel();
    Object.assign(this, { files: [], overview: undefined, snapshot: undefined, refusal: undefined, notice: undefined });
    Object.assign(this, { selection: undefined, finding: undefined, progress: undefined, isUnsaved: false });
    this.isShowingBench = false;
    this.viewOptions = { view: "glass" };
    this.changed();
  }

  /** Keeps a finished capture as a file, so that it can be decoded again and saved like any other. */
  async keepCapture(file: File): Promise<void> {
    this.isUnsaved = true;
    await this.load([file], {}, false);
  }

  async save(extension: string): Promise<void> {
    const stem = this.files[0]?.name.replace(/\.\w+$/, "") ?? "trace";
    download(await session.export(stem + extension));
    if (extension === ".lcdscope") this.isUnsaved = false;
    this.changed();
  }

  private async load(files: File[], settings: Settings, replaceSettings: boolean): Promise<void> {
    this.files = files;
    this.settings = settings;
    this.selection = undefined;
    this.finding = undefined;
    this.refusal = undefined;
    this.progress = 0;
    this.changed();
    const load = ++this.loads;
    const onProgress = (overview: Overview, share: number): void => {
      if (load !== this.loads || this.progress === undefined) return;
      this.progress = share;
      this.show(overview);
    };
    const result = await session.open(files, settings, replaceSettings, proxy(onProgress));
    if (load !== this.loads) return;
    this.progress = undefined;
    if (result && "problem" in result) {
      this.refusal = result;
      this.overview = undefined;
    } else if (result) await this.show(result);
    this.changed();
  }

  async openExample({ id, panel }: Example): Promise<void> {
    await this.open([await session.example(id)], { panel });
  }

  /** Decodes the same files again. */
  change(settings: Partial<Settings>): Promise<void> {
    return this.load(this.files, { ...this.settings, ...settings }, true);
  }

  async setMode(mode: Mode): Promise<void> {
    this.mode = mode;
    this.changed();
    if (mode !== "bench" && this.isShowingBench && this.files.length > 0) await this.showLoaded();
  }

  showBench(overview: Overview): Promise<void> {
    if (!this.isShowingBench) this.viewOptions = { view: "glass" };
    this.isShowingBench = true;
    this.selection = undefined;
    return this.show(overview);
  }

  async showLoaded(): Promise<void> {
    const overview = await session.showLoaded();
    if (!overview) return;
    this.isShowingBench = false;
    this.selection = undefined;
    await this.show(overview);
  }

  tell(notice: string | undefined): void {
    this.notice = notice;
    this.changed();
  }

  async selectFinding(finding: Finding): Promise<void> {
    this.viewOptions = { ...this.viewOptions, view: finding.seenIn?.view ?? "glass" };
    await this.select(await session.locate(finding), finding);
  }

  async selectTiming({ worst }: TimingRow): Promise<void> {
    if (worst) await this.select(await session.locate(worst));
  }

  select(position: Position | undefined, finding?: Finding): Promise<void> {
    this.selection = position;
    this.finding = finding;
    return this.refresh();
  }

  async selectLine(line: number): Promise<void> {
    // Set at once, so that a held key moves on from here.
    this.selectedLine = line;
    this.selection = undefined;
    const position = await session.positionOf(line);
    if (this.selectedLine === line) await this.select(position);
  }

  async toggle(row: number): Promise<void> {
    const lines = await session.toggle(row);
    this.selection = { row };
    if (this.overview) await this.show({ ...this.overview, lines });
  }

  setView(options: Partial<ViewOptions>): Promise<void> {
    this.viewOptions = { ...this.viewOptions, ...options };
    return this.refresh();
  }

  show(overview: Overview): Promise<void> {
    this.overview = overview;
    this.settings = overview.settings;
    this.revision++;
    return this.refresh();
  }
}

export const store = new Store();
