import type { Signal } from "../signals/mod.ts";
import type { Course, Procedure, Wait } from "./course.ts";
import { patienceFor, travelTime } from "./patience.ts";
import type { ScanPlan } from "./plan.ts";
import type { Progress } from "./progress.ts";
import type { ScannedDetector } from "./scanned_detector.ts";
import type { Staging } from "./staging.ts";

interface Parts {
  readonly plan: ScanPlan;
  readonly course: Course;
  readonly progress: Progress;
  readonly staging: Staging;
  readonly detectors: readonly ScannedDetector[];
  /** Stores a point, with the readings as they are now. */
  record(index: number, time: number, positions: readonly number[]): void;
}

/** What the two ways of going along a path, in steps and in flight, are given to work with. */
export interface ScanRun extends Parts {
  readonly axes: readonly { readonly setpoint: Signal; readonly readback: Signal }[];
  /** Sends those axes whose target changes. */
  move(targets: readonly number[]): Wait[];
  positions(): number[];
  /** The scan's time-out; without one, far longer than the `expected` nanoseconds. */
  timeout(expected: number | undefined): number | undefined;
}

export function scanRun(parts: Parts): ScanRun {
  const { plan, course, progress: { sent } } = parts;
  const axes = plan.axes.map(({ setpoint, address }) => ({
    setpoint: course.signals.get(setpoint),
    readback: course.signals.get(address),
  }));
  const timeout: ScanRun["timeout"] = (expected) => plan.spec.timeout ?? patienceFor(expected);
  const move = (targets: readonly number[]): Wait[] => {
    const waits: Wait[] = [];
    axes.forEach((motor, axis) => {
      const target = targets[axis];
      // Someone else may have moved it meanwhile, as during a pause.
      if (target === sent[axis] && motor.setpoint.read() === target) return;
      const limit = timeout(travelTime(motor, target));
      sent[axis] = target;
      waits.push(course.limited(course.write(motor.setpoint.address, target), plan.axes[axis].name, limit));
    });
    return waits;
  };
  return { ...parts, axes, move, timeout, positions: () => axes.map(({ readback }) => Number(readback.read())) };
}

export function* whilePaused({ course, progress }: ScanRun): Procedure {
  while (course.resuming ? course.resuming === "pause" : progress.paused) {
    yield course.step("pause", () => [{ until: Infinity }]);
  }
}
