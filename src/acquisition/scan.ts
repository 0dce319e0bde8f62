import type { Kernel } from "../kernel/mod.ts";
import { type Signals, Status } from "../signals/mod.ts";
import { describeFailure, InputError, RunError } from "../spec/mod.ts";
import { flyScan } from "./fly_scan.ts";
import { patienceFor, travelTime } from "./patience.ts";
import type { ScanPlan } from "./plan.ts";
import type { ScanPreview } from "./preview.ts";
import type { ScanOutcome } from "./recorder.ts";
import { Recording, type RecordingOptions, titleOf } from "./recording.ts";
import type { ScanRun } from "./scan_run.ts";
import { ScannedDetector } from "./scanned_detector.ts";
import { Staging } from "./staging.ts";
import { stepScan } from "./step_scan.ts";
import { perform, type Procedure, until, within } from "./waits.ts";

export interface ScanOptions extends Omit<RecordingOptions, "config"> {
  /** Checks the scan again, against the devices as they are then and with its axes' origins. Throws an InputError. */
  replan(origins: readonly number[] | undefined): ScanPlan;
  /** The whole system, as it is then, as a native file. */
  config(): string;
}

/**
 * A scan from its start to its end, however that comes. It acts only from the kernel's callbacks, at the virtual
 * instant that a wait ends, so its data does not depend on the speed. HDF5 must have been loaded.
 */
export class Scan {
  plan: ScanPlan;
  readonly title: string;
  readonly status: Status = new Status();
  /** The points of a fly scan that a detector missed. */
  lost = 0;
  outcome?: ScanOutcome;
  /** What made it fail. */
  error?: Error;

  readonly #kernel: Kernel;
  readonly #signals: Signals;
  readonly #staging: Staging;
  readonly #performance: Status;
  #run?: ScanRun;
  #recording?: Recording;
  /** Ends when the scan is resumed. */
  #pause?: Status;

  constructor(plan: ScanPlan, kernel: Kernel, signals: Signals, options: ScanOptions) {
    this.plan = plan;
    this.title = titleOf(plan);
    this.#kernel = kernel;
    this.#signals = signals;
    this.#staging = new Staging(signals);
    this.#performance = perform(this.#procedure(options), (thrown) => this.fail(thrown));
    this.#performance.onDone(({ failure }) => failure === undefined ? this.#finish("success", "") : this.fail(failure));
  }

  /** The points recorded so far. */
  get points(): number {
    return this.#recording?.points ?? 0;
  }

  get files(): Recording["files"] | undefined {
    return this.#recording?.files;
  }

  get preview(): ScanPreview | undefined {
    return this.#recording?.preview;
  }

  get paused(): boolean {
    return this.#pause !== undefined && !this.outcome;
  }

  /** Holds the scan before its next point; a fly scan, before its next row. Time goes on. */
  pause(): void {
    this.#pause ??= new Status();
  }

  resume(): void {
    const pause = this.#pause;
    this.#pause = undefined;
    if (pause) this.#kernel.alarm(this.#kernel.time, () => pause.finish());
  }

  /** Shows the points so far to those who follow the files. */
  flush(): void {
    this.#guard(() => this.#recording?.flush());
  }

  /** Stops the motors and the detectors, and closes the files with the points so far. */
  abort(reason: string): void {
    this.#finish("abort", reason);
  }

  fail(cause: unknown): void {
    if (this.outcome) return;
    const where = this.#run ? ` at point ${Math.min(this.#run.cursor + 1, this.plan.path.length)}` : "";
    // Once it has begun, a refused write is a failure of the run, and no longer a fault of the call.
    this.error = cause instanceof InputError && !this.#recording
      ? cause
      : new RunError(`the scan failed${where}: ${describeFailure(cause)}`, { cause });
    this.#finish("fail", describeFailure(cause));
  }

  *#procedure({ replan, config, ...options }: ScanOptions): Procedure {
    const [kernel, signals] = [this.#kernel, this.#signals];
    // The present tick runs first, so that every device has had its first update.
    yield until(kernel, kernel.time);
    yield Status.all(this.plan.preparations.map(({ address, value }) => signals.get(address).write(value)));
    const origins = this.plan.spec.relative
      ? this.plan.axes.map(({ setpoint }) => Number(signals.get(setpoint).read()))
      : undefined;
    const plan = this.plan = replan(origins);
    const system = config();
    yield Status.all(plan.exposures.map(({ address, value }) => this.#staging.change(address, value)));

    const run = this.#run = this.#begin(plan);
    const recording = this.#recording = new Recording(plan, signals, run.detectors, kernel.time, {
      ...options,
      config: system,
    });
    recording.baseline(kernel.time);
    yield* plan.flight ? flyScan(run) : stepScan(run);
    if (origins) yield run.move(origins);
    recording.baseline(kernel.time);
  }

  #begin(plan: ScanPlan): ScanRun {
    const [kernel, signals] = [this.#kernel, this.#signals];
    const axes = plan.axes.map(({ setpoint, address }) => ({
      setpoint: signals.get(setpoint),
      readback: signals.get(address),
    }));
    const sent = axes.map(() => NaN);
    const limited: ScanRun["limited"] = (status, what, expected) =>
      within(kernel, plan.spec.timeout ?? patienceFor(expected), status, what);
    const send = (axis: number, target: number): Status => {
      const expected = travelTime(axes[axis], target);
      return limited(axes[axis].setpoint.write(sent[axis] = target), plan.axes[axis].name, expected);
    };
    return {
      plan,
      kernel,
      axes,
      limited,
      staging: this.#staging,
      detectors: plan.detectors.map((name) => new ScannedDetector(name, signals)),
      cursor: 0,
      move: (targets) =>
        Status.all(axes.flatMap(({ setpoint }, axis) =>
          // Someone else may have moved it meanwhile, as during a pause.
          targets[axis] === sent[axis] && setpoint.read() === sent[axis] ? [] : send(axis, targets[axis])
        )),
      pause: () => this.#pause,
      record: (index, time, positions) =>
        this.#guard(() => {
          const backlog = this.#recording!.point(index, time, positions);
          if (backlog) kernel.hold(backlog.catch((thrown) => this.fail(thrown)));
        }),
      lose: () => void this.lost++,
    };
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
    const losses = lost > 0 ? `${lost} of ${this.plan.path.length} triggers were lost` : "";
    let outcome = this.outcome = {
      status,
      reason: [reason, losses].filter(Boolean).join("; "),
      time: this.#kernel.time,
      lost,
    };
    this.#performance?.finish();
    const attempt = (step: () => void): void => {
      try {
        step();
      } catch (thrown) {
        this.error ??= new RunError(describeFailure(thrown), { cause: thrown });
        if (outcome.status !== "fail") {
          outcome = this.outcome = { ...outcome, status: "fail", reason: describeFailure(thrown) };
        }
      }
    };
    for (const { setpoint: { component } } of status === "success" ? [] : this.#run?.axes ?? []) {
      attempt(() => this.#signals.of(component.name).get("stop")?.write(true));
    }
    for (const detector of this.#run?.detectors ?? []) attempt(() => detector.unstage());
    attempt(() => this.#staging.restore());
    attempt(() => this.#recording?.close(outcome));
    this.status.finish(outcome.status === "success" ? undefined : outcome.reason);
  }
}
