import type { Kernel } from "../kernel/mod.ts";
import { type Signal, type Signals, Status } from "../signals/mod.ts";
import { describeFailure, RunError } from "../spec/mod.ts";
import type { ScanPlan, Write } from "./plan.ts";
import type { ScanPreview } from "./preview.ts";
import type { ScanOutcome } from "./recorder.ts";
import { Recording, type RecordingOptions, titleOf } from "./recording.ts";

export type ScanOptions = RecordingOptions;

/**
 * A step scan under way: move, wait, trigger, wait, read. It acts only from the kernel's callbacks, at the virtual
 * instant that a wait ends, so its data does not depend on the speed. HDF5 must have been loaded.
 */
export class Scan {
  readonly plan: ScanPlan;
  readonly title: string;
  readonly status: Status = new Status();
  /** The points recorded, and so the index of the one under way. */
  points = 0;
  outcome?: ScanOutcome;
  /** What made it fail. */
  error?: Error;

  readonly #kernel: Kernel;
  readonly #signals: Signals;
  readonly #movers: readonly Signal[];
  readonly #triggers: readonly Signal[];
  readonly #setpoints: number[];
  #formerExposures: Write[] = [];
  #recording?: Recording;
  #callOffAlarm?: () => void;

  constructor(plan: ScanPlan, kernel: Kernel, signals: Signals, options: ScanOptions) {
    this.plan = plan;
    this.title = titleOf(plan);
    this.#kernel = kernel;
    this.#signals = signals;
    this.#movers = plan.axes.map(({ setpoint }) => signals.get(setpoint));
    this.#triggers = plan.triggers.map((address) => signals.get(address));
    this.#setpoints = plan.axes.map(() => NaN);
    // Even an empty wait lets the present tick run first, so that every device has had its first update.
    this.#after([this.#wait(0)], () => this.#prepare(options));
  }

  get files(): Recording["files"] | undefined {
    return this.#recording?.files;
  }

  get preview(): ScanPreview | undefined {
    return this.#recording?.preview;
  }

  /** Stops the motors and closes the files, with the points so far. */
  abort(reason: string): void {
    this.#finish("abort", reason);
  }

  fail(error: unknown): void {
    if (this.outcome) return;
    this.error = error instanceof Error ? error : new RunError(String(error));
    this.#finish("fail", describeFailure(error));
  }

  #prepare(options: ScanOptions): void {
    const { preparations, exposures } = this.plan;
    this.#formerExposures = exposures.map(({ address }) => ({ address, value: this.#signals.get(address).read() }));
    this.#after(this.#writeAll([...preparations, ...exposures]), () => {
      this.#recording = new Recording(this.plan, this.#signals, this.#setpoints, this.#kernel.time, options);
      this.#recording.baseline(this.#kernel.time);
      this.#move();
    });
  }

  #move(): void {
    const moves: Status[] = [];
    this.#movers.forEach((mover, axis) => {
      const setpoint = this.plan.path.positionAt(this.points, axis);
      if (setpoint !== this.#setpoints[axis]) moves.push(mover.write(this.#setpoints[axis] = setpoint));
    });
    this.#after(moves, this.#expose);
  }

  readonly #expose = (): void => {
    const waits = this.#triggers.map((trigger) => trigger.write(true));
    const { exposure } = this.plan.spec;
    // Time passes even where no detector takes any, and each point has a tick of its own.
    if (exposure !== undefined || waits.length === 0) waits.push(this.#wait(exposure ?? 0));
    this.#after(waits, this.#read);
  };

  readonly #read = (): void => {
    this.#recording!.point(this.#kernel.time);
    if (++this.points < this.plan.path.length) return this.#move();
    this.#recording!.baseline(this.#kernel.time);
    this.#finish("success", "");
  };

  #wait(delay: number): Status {
    const status = new Status();
    this.#callOffAlarm = this.#kernel.alarm(this.#kernel.time + delay, () => status.finish());
    return status;
  }

  #writeAll(writes: readonly Write[]): Status[] {
    return writes.map(({ address, value }) => this.#signals.get(address).write(value));
  }

  #after(waits: readonly Status[], next: () => void): void {
    Status.all(waits).onDone(({ failure }) => {
      if (this.outcome) return;
      if (failure !== undefined) {
        return this.fail(new RunError(`the scan failed at point ${this.points + 1}: ${failure}`));
      }
      try {
        next();
      } catch (thrown) {
        // After the end, only what the end set off can throw.
        if (this.outcome) throw thrown;
        this.fail(thrown);
      }
    });
  }

  #finish(status: ScanOutcome["status"], reason: string): void {
    if (this.outcome) return;
    this.outcome = { status, reason, time: this.#kernel.time };
    this.#callOffAlarm?.();
    try {
      this.#recording?.close(this.outcome);
      this.#writeAll(this.#formerExposures);
      if (status !== "success") {
        for (const { component } of this.#movers) this.#signals.of(component.name).get("stop")?.write(true);
      }
    } catch (thrown) {
      this.error ??= thrown as Error;
      this.outcome = { ...this.outcome, status: "fail", reason: describeFailure(this.error) };
    }
    this.status.finish(this.outcome.status === "success" ? undefined : this.outcome.reason);
  }
}
