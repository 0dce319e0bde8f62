import type { Kernel } from "../kernel/mod.ts";
import type { Signal, Status } from "../signals/mod.ts";
import type { ScanPlan } from "./plan.ts";
import type { ScannedDetector } from "./scanned_detector.ts";
import type { Staging } from "./staging.ts";

/** What the two ways of going along a path, in steps and in flight, are given to work with. */
export interface ScanRun {
  readonly plan: ScanPlan;
  readonly kernel: Kernel;
  readonly staging: Staging;
  /** Each axis's setpoint and readback. */
  readonly axes: readonly { readonly setpoint: Signal; readonly readback: Signal }[];
  readonly detectors: readonly ScannedDetector[];
  /** The index of the next point. */
  cursor: number;
  /** Sends those axes whose target changes, and ends when they are there. */
  move(targets: readonly number[]): Status;
  /** Fails if `status` takes longer than the scan's time-out; without one, far longer than the `expected` nanoseconds. */
  limited(status: Status, what: string, expected: number | undefined): Status;
  /** While the scan is paused, what ends when it is resumed. */
  pause(): Status | undefined;
  /** Stores a point, with the readings as they are now. */
  record(index: number, time: number, positions: readonly number[]): void;
  /** Counts a point that a detector missed. */
  lose(): void;
}
