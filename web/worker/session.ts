import { type ProxyMarked, proxy } from "comlink";
import { check } from "../../src/analysis/check.js";
import { NoTrafficError, openTrace } from "../../src/analysis/open.js";
import { type Line, Outline } from "../../src/analysis/outline.js";
import type { Settings } from "../../src/analysis/settings.js";
import { type Position, type Snapshot, snapshot, type ViewOptions } from "../../src/analysis/snapshot.js";
import type { Trace } from "../../src/analysis/trace.js";
import type { TraceDiff } from "../../src/bench/trace-diff.js";
import { CHIPS } from "../../src/chips/registry.js";
import type { ExampleId } from "../../src/examples/catalogue.js";
import { inputFromFile } from "../../src/formats/input.js";
import type { Look, Panel } from "../../src/panels/panel.js";
import { parsePanel } from "../../src/panels/panel-file.js";
import { InputError, messageOf } from "../../src/support/errors.js";
import type { BenchSession } from "./bench-session.js";
import type { BridgeSession } from "./bridge-session.js";
import { type Overview, overviewOf, type Refusal } from "./overview.js";

const PROGRESS_MS = 200;
/** Loading stops this often to let the page's questions through. */
const SLICE_MS = 12;

function yieldToMessages(): Promise<void> {
  const { port1, port2 } = new MessageChannel();
  return new Promise((resolve) => {
    port1.onmessage = () => resolve();
    port2.postMessage(null);
  });
}

/** The worker's side of the page: it holds the open trace and answers questions about it. */
export class Session {
  private opened: { trace: Trace; outline: Outline } | undefined;
  /** The last file that was opened, which stays at hand while the bench has the list. */
  loaded: Trace | undefined;
  private loading = new AbortController();

  chips(): { id: string; name: string }[] {
    return CHIPS.map(({ id, name }) => ({ id, name }));
  }

  async readPanel(file: File): Promise<Panel> {
    return parsePanel(await file.text(), file.name);
  }

  async example(id: ExampleId): Promise<File> {
    const { exampleVcd } = await import("../../src/examples/traces.js");
    return new File([exampleVcd(id)], `${id}.vcd`);
  }

  /** Resolves to nothing if it was cancelled. `progress` gets the trace so far, which can already be browsed. */
  async open(
    files: File[],
    settings: Settings,
    replaceSettings: boolean,
    progress: (overview: Overview, share: number) => void,
  ): Promise<Overview | Refusal | undefined> {
    this.cancel();
    const { signal } = this.loading;
    const notes = replaceSettings ? this.loaded?.notes : undefined;
    let nextReport = performance.now() + PROGRESS_MS;
    let nextPause = 0;
    try {
      const trace = await openTrace(files.map(inputFromFile), settings, {
        keepEdges: true,
        replaceSettings,
        onProgress: async (partial, share) => {
          signal.throwIfAborted();
          if (performance.now() > nextReport && partial.log.length > 0) {
            progress(this.show(partial, false), share);
            nextReport = performance.now() + PROGRESS_MS;
          }
          if (performance.now() < nextPause) return;
          await yieldToMessages();
          nextPause = performance.now() + SLICE_MS;
        },
      });
      signal.throwIfAborted();
      if (notes) trace.notes = notes;
      this.loaded = trace;
      return this.show(trace);
    } catch (error) {
      if (signal.aborted) return undefined;
      return { problem: messageOf(error), channels: error instanceof NoTrafficError ? error.channels : [] };
    }
  }

  /** The side of the session that works with a bridge, whose own worker is at the other end of the port. */
  async withBridge(port: MessagePort): Promise<BridgeSession & ProxyMarked> {
    const { BridgeSession: Loaded } = await import("./bridge-session.js");
    return proxy(new Loaded(port, this));
  }

  async withBench(port: MessagePort): Promise<BenchSession & ProxyMarked> {
    const { BenchSession: Loaded } = await import("./bench-session.js");
    return proxy(new Loaded(port, this));
  }

  /** Compares another trace, as A, with the open one, as B. */
  async diff(files: File[]): Promise<TraceDiff & { look: Look }> {
    if (!this.loaded) throw new InputError("Open a trace first.");
    const { settings, chip } = this.loaded;
    const other = await openTrace(files.map(inputFromFile), {
      panel: settings.panel,
      chip: chip.id,
      oscHz: settings.oscHz,
      retime: settings.retime,
    });
    const { diffTraces } = await import("../../src/bench/trace-diff.js");
    return { ...diffTraces(other, this.loaded), look: other.panel.look };
  }

  showLoaded(): Overview | undefined {
    return this.loaded && this.show(this.loaded);
  }

  /** The open trace as a file of the format that the name asks for. */
  async export(name: string): Promise<File> {
    const { fileOf } = await import("./files.js");
    return fileOf(this.trace, name);
  }

  get trace(): Trace {
    if (!this.opened) throw new InputError("No trace is open.");
    return this.opened.trace;
  }

  cancel(): void {
    this.loading.abort();
    this.loading = new AbortController();
  }

  lines(from: number, count: number): Line[] {
    return this.opened?.outline.lines(from, count) ?? [];
  }

  /** Returns the new number of lines. */
  toggle(row: number): number {
    this.opened?.outline.toggle(row);
    return this.opened?.outline.length ?? 0;
  }

  lineOf(position: Position): number {
    return this.opened?.outline.lineOf(position) ?? 0;
  }

  positionOf(line: number): Position | undefined {
    return this.opened?.outline.positionOf(line);
  }

  /** The instruction that holds a cycle, or the row of a bus event. */
  locate({ cycle, event }: { cycle: number; event?: number }): Position | undefined {
    const timeline = this.opened?.trace.timeline;
    return timeline && { row: event === undefined ? timeline.rowOfCycle(cycle) : timeline.rowOfEvent(event) };
  }

  snapshot(position: Position | undefined, options: ViewOptions): Snapshot | undefined {
    const trace = this.opened?.trace;
    return trace && snapshot(trace, position && position.row < trace.timeline.rowCount ? position : undefined, options);
  }

  /** Makes this the trace that the page's questions are about. */
  show(trace: Trace, isJudged = true): Overview {
    if (this.opened?.trace !== trace) this.opened = { trace, outline: new Outline(trace) };
    return {
      ...overviewOf(trace, this.opened.outline.length),
      diagnosis: isJudged && trace.log.length > 0 ? check(trace) : undefined,
    };
  }
}
