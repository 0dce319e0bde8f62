import { sameValue } from "../kernel/mod.ts";
import type { Signals } from "../signals/mod.ts";
import { describeFailure, InputError } from "../spec/mod.ts";
import { type ScanFiles, StoredRows } from "../storage/mod.ts";
import { type Probe, Probes } from "./columns.ts";
import { DocumentRecorder } from "./document_recorder.ts";
import { uidOf } from "./documents.ts";
import { FrameStage } from "./frame_stage.ts";
import { NexusRecorder } from "./nexus_recorder.ts";
import { readTable } from "./nexus_table.ts";
import type { ScanPlan } from "./plan.ts";
import { ScanPreview } from "./preview.ts";
import type { SavedRecording } from "./progress.ts";
import type { Column, Recorder, Row, ScanLayout, ScanOutcome } from "./recorder.ts";
import { writeScan } from "./scan_schema.ts";
import type { ScannedDetector } from "./scanned_detector.ts";

export interface RecordingOptions {
  /** Takes the files for a new scan, or for one from a checkpoint those of its number. */
  claimFiles(number?: number): ScanFiles;
  readonly seed: number;
  /** The whole system, as it is then, as a native file. Asked after the claim, which moves a resumed scan's file. */
  config(): string;
  /** Threads that make frames; by default as many as pay. */
  readonly workers?: number;
}

export function titleOf({ spec, path }: ScanPlan): string {
  if (spec.title !== undefined) return spec.title;
  const over = spec.axes.length > 0 ? ` over ${spec.axes.map(({ name }) => name).join(", ")}` : "";
  return `${spec.fly ? "flown " : ""}${path.kind} of ${path.shape.join(" × ")}${over}`;
}

/** The config with which the scan in this NeXus file began. */
export function configIn(nexus: string): string {
  using source = new StoredRows(nexus);
  return source.text("/entry/beamtwin/config");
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
  /** The points that are in the files. */
  points = 0;
  readonly #probes: readonly Probe[];
  readonly #baselineProbes: readonly Probe[];
  readonly #layout: ScanLayout;
  readonly #stage: FrameStage;
  readonly #recorders: Recorder[];
  /** The point being read. */
  #index = 0;

  constructor(
    plan: ScanPlan,
    signals: Signals,
    detectors: readonly ScannedDetector[],
    time: number,
    options: RecordingOptions,
    saved?: SavedRecording,
  ) {
    const probes = new Probes(signals, [...plan.axes, ...plan.readings]);
    for (const axis of plan.axes) probes.add(axis, "axis");
    for (const reading of plan.readings) probes.add(reading, "reading", detectors);
    plan.axes.forEach(({ setpoint }, axis) =>
      probes.derive(axis, "setpoint", () => plan.path.positionAt(this.#index, axis), setpoint)
    );
    const baseline = new Probes(signals, plan.baseline);
    for (const reading of plan.baseline) baseline.add(reading, "reading");
    this.#probes = probes.list;
    this.#baselineProbes = baseline.list;

    const columns = probes.list.map(({ column }) => column);
    const scan = writeScan(plan.spec);
    if (saved && !sameValue(columns, saved.layout.columns)) {
      throw new InputError("the scan under way would store other shapes or units than it has so far");
    }
    this.files = options.claimFiles(saved?.layout.number);
    const config = options.config();
    const layout: ScanLayout = this.#layout = saved
      ? { ...saved.layout, number: this.files.number, path: plan.path, config, scan }
      : {
        number: this.files.number,
        uid: uidOf(JSON.stringify([config, scan, this.files.number, time])),
        title: titleOf(plan),
        path: plan.path,
        columns,
        baseline: baseline.list.map(({ column }) => column),
        plotted: plottedColumn(columns),
        startTime: time,
        seed: options.seed,
        config,
        configuration: new Map(columns.map(({ device }) => [device, signals.configurationOf(device)])),
        scan,
      };
    this.#recorders = [new NexusRecorder(this.files.nexus, layout), new DocumentRecorder(this.files, layout)];
    if (layout.plotted >= 0) this.#recorders.push(this.preview = new ScanPreview(layout));
    this.#stage = new FrameStage(columns, plan.path.length, options.workers);
  }

  /** `positions` are the axes' readings. Where it returns a promise, wait for that before the next point. */
  point(index: number, time: number, positions: readonly number[]): Promise<void> | undefined {
    this.#index = index;
    return this.#stage.push(
      this.#probes.map(({ read }, column) => positions[column] ?? read()),
      (row) => this.#store(index, time, row),
    );
  }

  /** Takes over the first baseline and the first `points` from an earlier file of this scan. */
  copyFrom(nexus: string, points: number, lost: readonly number[]): void {
    using source = new StoredRows(nexus);
    const { columns, baseline } = this.#layout;
    for (const { time, row } of baseline.length > 0 ? readTable(source, "/entry/baseline", baseline, 1) : []) {
      for (const recorder of this.#recorders) recorder.baseline?.(time, row);
    }
    const gaps = new Set(lost);
    let index = 0;
    for (const { time, row } of readTable(source, "/entry/data", columns, points)) {
      while (gaps.has(index)) index++;
      this.#store(index++, time, row);
    }
    this.flush();
  }

  /** Stores the points whose frames are still being made. */
  drain(): void {
    this.#stage.drain();
  }

  save(): SavedRecording {
    const { path: _path, config: _config, scan: _scan, ...layout } = this.#layout;
    return { layout, points: this.points };
  }

  baseline(time: number): void {
    const probes = this.#baselineProbes;
    if (probes.length === 0) return;
    this.#stage.drain();
    new FrameStage(probes.map(({ column }) => column), 1, 1).push(probes.map(({ read }) => read()), (row) => {
      for (const recorder of this.#recorders) recorder.baseline?.(time, row);
    });
  }

  flush(): void {
    for (const recorder of this.#recorders) recorder.flush?.();
  }

  /** Closes every file, even if one fails; then throws the first failure. */
  close(outcome: ScanOutcome): void {
    const failures: unknown[] = [];
    const steps = [
      () => this.#stage.drain(),
      () => this.#stage.close(),
      ...this.#recorders.map((recorder) => () =>
        recorder.close?.(
          failures.length > 0 ? { ...outcome, status: "fail", reason: describeFailure(failures[0]) } : outcome,
        )
      ),
    ];
    for (const step of steps) {
      try {
        step();
      } catch (thrown) {
        failures.push(thrown);
      }
    }
    if (failures.length > 0) throw failures[0];
  }

  #store(index: number, time: number, row: Row): void {
    for (const recorder of this.#recorders) recorder.point(index, time, row);
    this.points++;
  }
}
