import { createHash } from "node:crypto";
import type { Signals } from "../signals/mod.ts";
import { claimScanFiles, type ScanFiles } from "../storage/mod.ts";
import { type Probe, Probes } from "./columns.ts";
import { DocumentRecorder } from "./document_recorder.ts";
import { FrameStage } from "./frame_stage.ts";
import { NexusRecorder } from "./nexus_recorder.ts";
import type { ScanPlan } from "./plan.ts";
import { ScanPreview } from "./preview.ts";
import type { Column, Recorder, ScanLayout, ScanOutcome } from "./recorder.ts";
import { writeScan } from "./scan_schema.ts";

export interface RecordingOptions {
  /** The folder for the files. */
  readonly out: string;
  readonly seed: number;
  /** The whole system as a native file. */
  readonly config: string;
}

/** A UUID, of the kind whose bits are the maker's own, that follows from `text`. */
function uidOf(text: string): string {
  const hex = createHash("sha256").update(text).digest("hex");
  return `${hex.slice(0, 8)}-${hex.slice(8, 12)}-8${hex.slice(13, 16)}-8${hex.slice(17, 20)}-${hex.slice(20, 32)}`;
}

export function titleOf({ spec, path }: ScanPlan): string {
  if (spec.title !== undefined) return spec.title;
  const kind = ["count", "line"][spec.axes.length] ?? (spec.snake ? "snake" : "grid");
  return `${kind} of ${path.shape.join(" × ")}${
    spec.axes.map(({ name }, axis) => `${axis ? "," : " over"} ${name}`).join("")
  }`;
}

/** The first number that was read, else the first frame's sum, else the fastest axis. */
function plottedColumn(columns: readonly Column[]): number {
  const number = columns.findIndex(({ role, shape }) => role === "reading" && shape.length === 0);
  const sum = columns.findIndex(({ role }) => role === "sum");
  return [number, sum].find((index) => index >= 0) ?? columns.findLastIndex(({ role }) => role === "axis");
}

/** Reads a scan's signals when told to, and hands the values to its files and its preview. */
export class Recording {
  readonly files: ScanFiles;
  readonly preview?: ScanPreview;
  readonly #probes: readonly Probe[];
  readonly #baselineProbes: readonly Probe[];
  readonly #stage: FrameStage;
  readonly #recorders: Recorder[];

  /** `setpoints` is where the scan keeps each axis's present target. */
  constructor(plan: ScanPlan, signals: Signals, setpoints: readonly number[], time: number, options: RecordingOptions) {
    const probes = new Probes(signals, [...plan.axes, ...plan.readings]);
    for (const axis of plan.axes) probes.add(axis, "axis");
    for (const reading of plan.readings) probes.add(reading, "reading");
    plan.axes.forEach((_, axis) => probes.derive(axis, "setpoint", () => setpoints[axis]));
    const baseline = new Probes(signals, plan.baseline);
    for (const reading of plan.baseline) baseline.add(reading, "reading");
    this.#probes = probes.list;
    this.#baselineProbes = baseline.list;

    const columns = probes.list.map(({ column }) => column);
    const scan = writeScan(plan.spec);
    this.files = claimScanFiles(options.out);
    const layout: ScanLayout = {
      number: this.files.number,
      uid: uidOf(JSON.stringify([options.config, scan, this.files.number, time])),
      title: titleOf(plan),
      path: plan.path,
      columns,
      baseline: baseline.list.map(({ column }) => column),
      plotted: plottedColumn(columns),
      startTime: time,
      seed: options.seed,
      config: options.config,
      scan,
    };
    this.#stage = new FrameStage(columns);
    this.#recorders = [new NexusRecorder(this.files.nexus, layout), new DocumentRecorder(this.files, layout)];
    if (layout.plotted >= 0) this.#recorders.push(this.preview = new ScanPreview(layout));
  }

  point(time: number): void {
    const row = this.#stage.render(this.#probes.map(({ read }) => read()));
    for (const recorder of this.#recorders) recorder.point(time, row);
  }

  baseline(time: number): void {
    const probes = this.#baselineProbes;
    if (probes.length === 0) return;
    const row = new FrameStage(probes.map(({ column }) => column)).render(probes.map(({ read }) => read()));
    for (const recorder of this.#recorders) recorder.baseline(time, row);
  }

  /** Closes every file, even if one fails; then throws the first failure. */
  close(outcome: ScanOutcome): void {
    const failures = [];
    for (const recorder of this.#recorders) {
      try {
        recorder.close(outcome);
      } catch (thrown) {
        failures.push(thrown);
      }
    }
    if (failures.length > 0) throw failures[0];
  }
}
