import type { Place } from "./problems.ts";

/** `DEVICE` or `DEVICE.SIGNAL`, as a user wrote it. */
export interface Mention {
  readonly name: string;
  readonly at?: Place;
}

export interface AxisSpec extends Mention {
  readonly from: number;
  readonly to: number;
  readonly points: number;
  /** The positions themselves, where they were given as a list. */
  readonly values?: readonly number[];
}

export interface FlySpec {
  readonly trigger: "time" | "position";
  /** Nanoseconds between triggers; by default the least that the detectors and the motor allow. */
  readonly period?: number;
}

export interface ScanSpec {
  readonly title?: string;
  /** The first is the slowest. With none, the scan stays where it is. */
  readonly axes: readonly AxisSpec[];
  /** The number of points of a scan without axes. */
  readonly count: number;
  /** Every axis but the first turns around at the end of a pass instead of flying back. */
  readonly snake: boolean;
  /** The axes move together, in place of a grid. */
  readonly zip?: boolean;
  /** A spiral over the ellipse that two axes span, in place of a grid. */
  readonly spiral?: boolean;
  /** Positions count from where the axes are at the start, and they go back there. */
  readonly relative?: boolean;
  /** The last axis does not stop at its points. */
  readonly fly?: FlySpec;
  /** Empty to read the components by their `readout`. */
  readonly read: readonly Mention[];
  /** Nanoseconds; without it each detector keeps its own. */
  readonly exposure?: number;
  /** Nanoseconds that any move or exposure may take. */
  readonly timeout?: number;
  readonly compress?: boolean;
  /** Written, and waited for, before the first point. */
  readonly set: readonly (Mention & { readonly value: unknown })[];
  readonly at?: Place;
}
