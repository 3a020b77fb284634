import { proxy } from "comlink";
import type { Settings } from "../../src/analysis/settings.js";
import type { Position, Snapshot, ViewOptions } from "../../src/analysis/snapshot.js";
import type { Finding } from "../../src/checks/finding.js";
import type { TimingRow } from "../../src/checks/timing-table.js";
import type { Example } from "../../src/examples/catalogue.js";
import type { Overview, Refusal } from "../worker/overview.js";
import { coalesced } from "./coalesced.js";
import { Observable } from "./observable.js";
import { session } from "./worker.js";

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

  async open(files: File[], settings: Settings = {}): Promise<void> {
    if (files !== this.files) {
      this.overview = undefined;
      this.viewOptions = { view: "glass" };
    }
    this.files = files;
    this.settings = settings;
    this.selection = undefined;
    this.finding = undefined;
    this.refusal = undefined;
    this.notice = undefined;
    this.progress = 0;
    this.changed();
    const load = ++this.loads;
    const onProgress = (overview: Overview, share: number): void => {
      if (load !== this.loads || this.progress === undefined) return;
      this.progress = share;
      this.show(overview);
    };
    const result = await session.open(files, settings, proxy(onProgress));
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
    return this.open(this.files, { ...this.settings, ...settings });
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

  private show(overview: Overview): Promise<void> {
    this.overview = overview;
    this.revision++;
    return this.refresh();
  }
}

export const store = new Store();
