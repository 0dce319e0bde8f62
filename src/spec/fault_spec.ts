import type { Place } from "./problems.ts";

export interface FaultSpec {
  readonly kind: "stall" | "drop_frames" | "freeze" | "force" | "beam_loss" | "late" | "silent" | "disconnect";
  /** A device, or for `freeze` and `force` a signal. */
  readonly target: string;
  /** Virtual nanoseconds, like `for` and `delay`. Without it, at once. */
  readonly at?: number;
  /** Without it, until it is cleared. */
  readonly for?: number;
  readonly value?: unknown;
  readonly every?: number;
  readonly delay?: number;
  readonly place?: Place;
}
