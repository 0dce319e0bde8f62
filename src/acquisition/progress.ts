import type { Standing, Wait } from "./course.ts";
import type { ScanPlan } from "./plan.ts";
import type { ScanLayout } from "./recorder.ts";

// Checkpoints store these shapes, so a change needs a new format version.

/** How far a motor has come on one crossing. */
export interface CrossingProgress {
  /** The number of the next trigger. */
  point: number;
  /** When the motor is up to speed; undefined until it has set off. */
  first?: number;
  arrived?: boolean;
}

export interface FlightProgress {
  /** The index of the row's first point. */
  rowStart: number;
  crossing: CrossingProgress;
  /** The end of the dead time. */
  readyAt: number;
  /** The trigger that the detectors are busy with. */
  exposure?: {
    readonly index: number;
    readonly time: number;
    readonly positions: readonly number[];
    waits: readonly Wait[];
  };
}

/** What a scan's procedure remembers between its steps. */
export interface Progress {
  /** The index of the next point. */
  cursor: number;
  /** The indices of the points that a detector missed. */
  readonly lost: number[];
  /** Where each axis was last sent. */
  readonly sent: number[];
  paused: boolean;
  /** Of a relative scan. */
  origins?: readonly number[];
  /** The system as it was before the first point, as a native file. */
  config?: string;
  flight?: FlightProgress;
}

export interface SavedDetector {
  readonly exposures: number;
  readonly capturedBefore: number;
  readonly series: ReadonlyMap<string, unknown[]>;
}

export interface SavedRecording {
  /** Without what may hold large tables, which the scan's spec and its NeXus file have already. */
  readonly layout: Omit<ScanLayout, "path" | "config" | "scan">;
  readonly points: number;
}

/** A scan under way, between two ticks. */
export interface SavedScan {
  readonly standing: Standing;
  readonly progress: Progress;
  readonly plan: Omit<ScanPlan, "spec" | "path">;
  /** Settings that the scan has changed, with the values to put back. */
  readonly staged: ReadonlyMap<string, unknown>;
  readonly detectors: readonly SavedDetector[];
  readonly recording?: SavedRecording;
}
