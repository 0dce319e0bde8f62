import type { Kernel } from "../kernel/mod.ts";
import { type Signal, type Signals, Status } from "../signals/mod.ts";
import { describeFailure, InputError, RunError } from "../spec/mod.ts";
import { Course, type Procedure } from "./course.ts";
import { flyScan } from "./fly_scan.ts";
import { Path } from "./path.ts";
import type { ScanPlan } from "./plan.ts";
import type { ScanPreview } from "./preview.ts";
import type { Progress, SavedScan } from "./progress.ts";
import type { ScanOutcome } from "./recorder.ts";
import { configIn, Recording, type RecordingOptions, titleOf } from "./recording.ts";
import { type ScanRun, scanRun } from "./scan_run.ts";
import { ScannedDetector } from "./scanned_detector.ts";
import { Staging } from "./staging.ts";
import { stepScan } from "./step_scan.ts";

export type ScanControl = { readonly scan: "pause" | "resume" } | { readonly scan: "abort"; readonly reason: string };

export interface ScanOptions extends RecordingOptions {
  /** Checks the scan, against the devices as they are then and with its axes' origins. Throws an InputError. */
  plan(origins?: readonly number[]): ScanPlan;
  /** Told before each takes effect. */
  onControl(control: ScanControl): void;
  /** To carry on from a checkpoint, with the points so far copied from the NeXus file `from`. */
  readonly resume?: { readonly spec: ScanPlan["spec"]; readonly saved: SavedScan; readonly from: string };
}

/**
 * A scan from its start to its end, however that comes. It acts only from the kernel's callbacks, at the virtual
 * instant that a wait ends, so its data does not depend on the speed. HDF5 must have been loaded.
 */
export class Scan {
  plan: ScanPlan;
  readonly title: string;
  readonly status: Status = new Status();
  outcome?: ScanOutcome;
  /** What made it fail. */
  error?: Error;

  readonly #options: ScanOptions;
  readonly #course: Course;
  readonly #progress: Progress;
  readonly #staging: Staging;
  readonly #performance: Status;
  readonly #disturbed = new Set<Signal>();
  #run?: ScanRun;
  #recording?: Recording;

  /** Throws an InputError if it cannot run. */
  constructor(kernel: Kernel, signals: Signals, options: ScanOptions) {
    const { spec, saved } = options.resume ?? {};
    this.plan = spec ? { ...saved!.plan, spec, path: new Path(spec, saved!.progress.origins) } : options.plan();
    this.title = titleOf(this.plan);
    this.#options = options;
    this.#course = new Course(kernel, signals, saved?.standing);
    this.#progress = saved?.progress ?? { cursor: 0, lost: [], sent: [], paused: false };
    this.#staging = new Staging(signals, saved?.staged);
    this.#performance = this.#course.perform(this.#procedure(), (thrown) => this.fail(thrown));
    this.#performance.onDone(({ failure }) => failure === undefined ? this.#finish("success", "") : this.fail(failure));
  }

  /** The points recorded so far. */
  get points(): number {
    return this.#recording?.points ?? 0;
  }

  /** The points of a fly scan that a detector missed. */
  get lost(): number {
    return this.#progress.lost.length;
  }

  get files(): Recording["files"] | undefined {
    return this.#recording?.files;
  }

  get preview(): ScanPreview | undefined {
    return this.#recording?.preview;
  }

  get paused(): boolean {
    return this.#progress.paused && !this.outcome;
  }

  /** Holds the scan before its next point; a fly scan, before its next row. Time goes on. */
  pause(): void {
    this.control({ scan: "pause" });
  }

  resume(): void {
    this.control({ scan: "resume" });
  }

  /** Stops the motors and the detectors, and closes the files with the points so far. */
  abort(reason: string): void {
    this.control({ scan: "abort", reason });
  }

  control(control: ScanControl): void {
    if (this.outcome) return;
    this.#options.onControl(control);
    if (control.scan === "abort") return this.#finish("abort", control.reason);
    this.#progress.paused = control.scan === "pause";
    if (!this.#progress.paused) this.#course.release();
  }

  /** What to tell the user of a write from outside, the first time that one moves an axis under the scan's feet. */
  disturbanceBy(written: Signal): string | undefined {
    const moves = (setpoint: Signal): boolean =>
      written === setpoint || written.component === setpoint.component && ["jog", "home"].includes(written.name);
    const axis = this.#run?.axes.find(({ setpoint }) => moves(setpoint))?.setpoint;
    if (!axis || this.paused || this.#disturbed.has(axis)) return undefined;
    this.#disturbed.add(axis);
    const during = `during scan ${this.files?.number}`;
    return `a client wrote ${written.address} ${during}, so point ${this.#point} may be off its path`;
  }

  /** Shows the points so far to those who follow the files. */
  flush(): void {
    this.#guard(() => this.#recording?.flush());
  }

  /** Between two ticks. It puts every point so far into the files first, and is undefined if that ended the scan. */
  save(): SavedScan | undefined {
    this.#guard(() => this.#recording?.drain());
    this.flush();
    if (this.outcome) return undefined;
    const { spec: _spec, path: _path, ...plan } = this.plan;
    const unplaced = <Item extends { at?: unknown }>(items: readonly Item[]): Item[] =>
      items.map((item) => ({ ...item, at: undefined }));
    return {
      standing: this.#course.standing,
      progress: this.#progress,
      plan: { ...plan, axes: unplaced(plan.axes), readings: unplaced(plan.readings) },
      staged: this.#staging.former,
      detectors: this.#run?.detectors.map((detector) => detector.save()) ?? [],
      recording: this.#recording?.save(),
    };
  }

  fail(cause: unknown): void {
    if (this.outcome) return;
    const where = this.#run ? ` at point ${this.#point}` : "";
    // Once it has begun, a refused write is a failure of the run, and no longer a fault of the call.
    this.error = cause instanceof InputError && !this.#recording
      ? cause
      : new RunError(`the scan failed${where}: ${describeFailure(cause)}`, { cause });
    this.#finish("fail", describeFailure(cause));
  }

  /** The one under way, counted from 1. */
  get #point(): number {
    return Math.min(this.#progress.cursor + 1, this.plan.path.length);
  }

  *#procedure(): Procedure {
    const [course, progress, staging] = [this.#course, this.#progress, this.#staging];
    const { kernel, signals } = course;
    const { plan: replan, config, resume } = this.#options;
    // The present tick runs first, so that every device has had its first update.
    yield course.step("start", () => [{ until: kernel.time }]);
    yield course.step(
      "prepare",
      () => this.plan.preparations.map(({ address, value }) => course.write(address, value)),
    );
    yield course.step("stage", () => {
      const { spec, axes } = this.plan;
      // A setpoint that is a command, as a cryostream's is, reads nothing.
      const origin = ({ setpoint, address }: ScanPlan["axes"][number]): number =>
        Number(signals.get(setpoint).read() ?? signals.get(address).read());
      if (spec.relative) progress.origins = axes.map(origin);
      this.plan = replan(progress.origins);
      progress.config = config();
      for (const { address, value } of this.plan.exposures) staging.change(address, value);
      return this.plan.exposures.map(({ address }) => ({ write: address }));
    });

    const { plan } = this;
    const saved = course.resuming ? resume!.saved : undefined;
    const fail = (thrown: unknown): void => this.fail(thrown);
    const detectors = plan.detectors.map((name, index) =>
      new ScannedDetector(name, signals, fail, saved?.detectors[index])
    );
    const record: ScanRun["record"] = (index, time, positions) =>
      this.#guard(() => {
        const backlog = recording.point(index, time, positions);
        if (backlog) kernel.hold(backlog.catch(fail));
      });
    const run = this.#run = scanRun({ plan, course, progress, staging, detectors, record });
    const options = { ...this.#options, config: () => saved ? configIn(resume!.from) : progress.config! };
    const recording = this.#recording = new Recording(plan, signals, detectors, kernel.time, options, saved?.recording);
    progress.config = undefined;
    if (saved) recording.copyFrom(resume!.from, saved.recording!.points, progress.lost);
    else recording.baseline(kernel.time);
    yield* plan.flight ? flyScan(run) : stepScan(run);
    if (progress.origins) yield course.step("return", () => run.move(progress.origins!));
    recording.baseline(kernel.time);
  }

  #guard(work: () => void): void {
    try {
      if (!this.outcome) work();
    } catch (thrown) {
      this.fail(thrown);
    }
  }

  #finish(status: ScanOutcome["status"], reason: string): void {
    if (this.outcome) return;
    const { lost } = this;
    const { kernel, signals } = this.#course;
    const losses = lost > 0 ? `${lost} of ${this.plan.path.length} triggers were lost` : "";
    let outcome = this.outcome = {
      status,
      reason: [reason, losses].filter(Boolean).join("; "),
      time: kernel.time,
      lost,
    };
    this.#performance?.finish();
    const attempt = (step: () => void): void => {
      try {
        signals.fromInside(step);
      } catch (thrown) {
        this.error ??= new RunError(describeFailure(thrown), { cause: thrown });
        if (outcome.status !== "fail") {
          outcome = this.outcome = { ...outcome, status: "fail", reason: describeFailure(thrown) };
        }
      }
    };
    for (const { setpoint: { component } } of status === "success" ? [] : this.#run?.axes ?? []) {
      attempt(() => signals.stop(component.name));
    }
    for (const detector of this.#run?.detectors ?? []) attempt(() => detector.unstage(status !== "success"));
    attempt(() => this.#staging.restore());
    attempt(() => this.#recording?.close(outcome));
    this.status.finish(outcome.status === "success" ? undefined : outcome.reason);
  }
}
