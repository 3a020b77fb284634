import { proxy } from "comlink";
import type { Settings } from "../../src/analysis/settings.js";
import type { Position, ViewOptions } from "../../src/analysis/snapshot.js";
import type { Notes } from "../../src/analysis/trace.js";
import type { Finding, Measurement } from "../../src/checks/finding.js";
import type { TimingRow } from "../../src/checks/timing-table.js";
import type { Example } from "../../src/examples/catalogue.js";
import type { PlacedSnapshot } from "../worker/explorer.js";
import type { ExportRequest } from "../worker/exports.js";
import type { Overview, Refusal } from "../worker/overview.js";
import { coalesced } from "./coalesced.js";
import { type Draft, forgetDraft, keepDraft } from "./drafts.js";
import { download } from "./files.js";
import { Observable } from "./observable.js";
import { explorer, session } from "./worker.js";

export type Mode = "trace" | "capture" | "bench" | "diff";

/** What led to a selection, where that changes how it is shown. */
export interface Cause {
  readonly finding?: Finding;
  readonly measurement?: Measurement;
  /** Playback, or a click in the waveform, which stays as it is. */
  readonly keepsView?: boolean;
  /** A whole picture is wanted, with no dots marked. */
  readonly isPlain?: boolean;
}

/** The open trace, and the one selection that every pane shares. */
class Store extends Observable {
  files: File[] = [];
  settings: Settings = {};
  overview: Overview | undefined;
  refusal: Refusal | undefined;
  /** From 0 to 1 while a file loads. */
  progress: number | undefined;
  isExporting = false;
  /** A message about something that went wrong without closing the trace. */
  notice: string | undefined;
  /** Without one, the panes show the end of the trace. */
  selection: Position | undefined;
  cause: Cause = {};
  selectedLine = -1;
  viewOptions: ViewOptions = { view: "glass" };
  /** The chip at the selection, which it names because it arrives a little later. */
  snapshot: (PlacedSnapshot & { readonly of: Position | undefined }) | undefined;
  /** The length of the list, which changes as it is filtered and opened. */
  lines = 0;
  /** Grows whenever the list's lines may have changed. */
  revision = 0;
  /** Grows when another trace is shown. */
  generation = 0;
  isUnsaved = false;
  mode: Mode = "trace";
  /** The list holds what the bench has sent, and not the open file. */
  isShowingBench = false;
  /** Ends whatever is feeding the present trace. */
  onReplace: (() => Promise<void>) | undefined;
  private loads = 0;
  /** Those of the open file, which outlive a refused setting and a visit to the bench. */
  private fileNotes: Notes | undefined;

  private readonly refresh = coalesced(async () => {
    const { selection, cause, loads } = this;
    const options = { ...this.viewOptions, spotlight: cause.finding?.seenIn?.addresses, isPlain: cause.isPlain };
    const moment = await explorer.momentAt(selection, options);
    if (loads !== this.loads) return;
    this.snapshot = { ...moment, of: selection };
    if (selection === this.selection) this.selectedLine = moment.line;
    this.changed();
  });

  /** Asks before unsaved work is replaced. */
  mayReplace(): boolean {
    return !this.isUnsaved || confirm("The capture or its notes have not been saved. Discard them?");
  }

  async open(files: File[], settings: Settings = {}): Promise<void> {
    if (!this.mayReplace()) return;
    await this.onReplace?.();
    this.clear();
    await this.load(files, settings);
  }

  async openExample({ id, panel }: Example): Promise<void> {
    await this.open([await session.example(id)], { panel });
  }

  async openDraft({ files, settings, notes }: Draft): Promise<void> {
    this.isUnsaved = true;
    await this.load(files, settings ?? {}, settings && { notes });
  }

  /** Empties the panes for a trace that is about to grow, or to be read. */
  clear(): void {
    this.loads++;
    this.generation++;
    session.cancel();
    if (this.isUnsaved) forgetDraft();
    Object.assign(this, { files: [], overview: undefined, snapshot: undefined, refusal: undefined, notice: undefined });
    Object.assign(this, { selection: undefined, selectedLine: -1, cause: {}, progress: undefined, isUnsaved: false });
    this.isShowingBench = false;
    this.fileNotes = undefined;
    this.viewOptions = { view: "glass" };
    this.changed();
  }

  /** Ends a load or an export. */
  cancel(): void {
    if (this.progress === undefined || this.isUnsaved) session.cancel();
    else this.clear();
  }

  /** Decodes the same files again. */
  change(settings: Partial<Settings>): Promise<void> {
    return this.load(this.files, { ...this.settings, ...settings }, { notes: this.fileNotes });
  }

  async save(extension: string, request: Omit<ExportRequest, "name"> = {}): Promise<void> {
    const stem = this.isShowingBench ? "bench" : (this.files[0]?.name.replace(/\.\w+$/, "") ?? "trace");
    this.isExporting = true;
    this.changed();
    try {
      const file = await session.export({ ...request, name: stem + extension });
      if (file) download(file);
      if (file && extension === ".lcdscope" && !this.isShowingBench) {
        this.isUnsaved = false;
        forgetDraft();
      }
    } finally {
      this.isExporting = false;
      this.changed();
    }
  }

  async setNotes(notes: Notes): Promise<void> {
    if (!this.overview) return;
    this.overview = { ...this.overview, notes };
    if (!this.isShowingBench) Object.assign(this, { isUnsaved: true, fileNotes: notes });
    this.changed();
    await Promise.all([session.setNotes(notes), this.keepDraft()]);
  }

  async setMode(mode: Mode): Promise<void> {
    this.mode = mode;
    this.changed();
    if (mode !== "bench" && this.isShowingBench && this.files.length > 0) await this.showLoaded();
  }

  showBench(overview: Overview): Promise<void> {
    if (!this.isShowingBench) {
      this.viewOptions = { view: "glass" };
      this.generation++;
    }
    Object.assign(this, { isShowingBench: true, selection: undefined, cause: {} });
    return this.show(overview);
  }

  async showLoaded(): Promise<void> {
    const overview = await session.showLoaded();
    if (!overview) {
      // The file was refused, and that is shown again.
      Object.assign(this, { isShowingBench: false, overview: undefined });
      return this.changed();
    }
    Object.assign(this, { isShowingBench: false, selection: undefined, cause: {} });
    this.generation++;
    await this.show(overview);
  }

  tell(notice: string | undefined): void {
    this.notice = notice;
    this.changed();
  }

  async selectFinding(finding: Finding): Promise<void> {
    this.viewOptions = { ...this.viewOptions, view: finding.seenIn?.view ?? "glass" };
    await this.goTo(await explorer.locate(finding), { finding, measurement: finding.measurement });
  }

  async selectTiming({ worst, name, limitNs }: TimingRow): Promise<void> {
    if (worst) await this.goTo(await explorer.locate(worst), { measurement: { ...worst, name, limitNs } });
  }

  select(position: Position | undefined, cause: Cause = {}): Promise<void> {
    this.selection = position;
    this.cause = cause;
    return this.refresh();
  }

  /** Selects, and opens whatever hides the position in the list. */
  async goTo(position: Position, cause?: Cause): Promise<void> {
    const lines = await explorer.reveal(position);
    if (lines !== undefined) this.noteLines(lines);
    await this.select(position, cause);
  }

  async selectLine(line: number): Promise<void> {
    // Set at once, so that a held key moves on from here.
    this.selectedLine = line;
    this.selection = { row: -1 };
    const position = await explorer.positionOf(line);
    if (this.selectedLine === line) await this.select(position);
  }

  async toggle(row: number): Promise<void> {
    const lines = await explorer.toggle(row);
    this.selection = { row };
    await this.setLines(lines);
  }

  setLines(lines: number): Promise<void> {
    this.noteLines(lines);
    return this.refresh();
  }

  setView(options: Partial<ViewOptions>): Promise<void> {
    this.viewOptions = { ...this.viewOptions, ...options };
    return this.refresh();
  }

  show(overview: Overview): Promise<void> {
    this.overview = overview;
    this.settings = overview.settings;
    return this.setLines(overview.lines);
  }

  private noteLines(lines: number): void {
    this.lines = lines;
    this.revision++;
  }

  /** With `kept`, the settings are complete and replace those of a saved file. */
  private async load(files: File[], settings: Settings, kept?: { notes?: Notes }): Promise<void> {
    Object.assign(this, { files, settings, selection: undefined, cause: {}, refusal: undefined, progress: 0 });
    this.isShowingBench = false;
    this.fileNotes = kept?.notes;
    this.changed();
    const load = ++this.loads;
    let isFirst = true;
    const show = (overview: Overview): Promise<void> => {
      if (isFirst) this.generation++;
      isFirst = false;
      return this.show(overview);
    };
    const onProgress = (overview: Overview, share: number): void => {
      if (load !== this.loads || this.progress === undefined) return;
      this.progress = share;
      show(overview);
    };
    const result = await session.open(files, settings, kept, proxy(onProgress));
    if (load !== this.loads) return;
    this.progress = undefined;
    if (result && "lines" in result) {
      this.fileNotes = result.notes;
      await Promise.all([show(result), this.keepDraft()]);
    } else {
      this.refusal = result ?? { problem: "Reading was cancelled. Reload the page to read it again.", channels: [] };
      this.overview = undefined;
    }
    this.changed();
  }

  private async keepDraft(): Promise<void> {
    const { files, settings, fileNotes: notes, isUnsaved, isShowingBench } = this;
    if (isUnsaved && files.length > 0 && !isShowingBench) await keepDraft({ files, settings, notes });
  }
}

export const store = new Store();
