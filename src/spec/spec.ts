import type { Place } from "./problems.ts";

/** When a scan that names no readings reads a component: at each point, before and after, or not at all. */
export const READOUTS = ["monitored", "baseline", "async", "on_request", "continuous"] as const;
export type Readout = typeof READOUTS[number];

export interface ComponentSpec {
  readonly name: string;
  readonly type: string;
  /** Checked against the type's schema, with defaults filled in and durations in nanoseconds. */
  readonly params: Readonly<Record<string, unknown>>;
  /** The names by which wires and traces know this component's ports, where they differ from its type's. */
  readonly portNames?: Readonly<Record<string, string>>;
  readonly description?: string;
  readonly tags?: readonly string[];
  readonly readout?: Readout;
  /** Refuses every write but a detector's trigger. */
  readonly readOnly?: boolean;
  /** Why the component is left out of the simulation, as the end of a sentence about it. Using it is an error. */
  readonly unavailable?: string;
  readonly at?: Place;
}

export interface PortAddress {
  readonly component: string;
  readonly port: string;
}

export interface WireSpec {
  readonly from: PortAddress;
  readonly to: PortAddress;
  readonly at?: Place;
}

/** `DEVICE` or `DEVICE.SIGNAL`, as a user wrote it. */
export interface Mention {
  readonly name: string;
  readonly at?: Place;
}

export interface AxisSpec extends Mention {
  readonly from: number;
  readonly to: number;
  readonly points: number;
}

export interface ScanSpec {
  readonly title?: string;
  /** The first is the slowest. With none, the scan stays where it is. */
  readonly axes: readonly AxisSpec[];
  /** The number of points of a scan without axes. */
  readonly count: number;
  /** Every axis but the first turns around at the end of a pass instead of flying back. */
  readonly snake: boolean;
  /** Empty to read the components by their `readout`. */
  readonly read: readonly Mention[];
  /** Nanoseconds; without it each detector keeps its own. */
  readonly exposure?: number;
  /** Written, and waited for, before the first point. */
  readonly set: readonly (Mention & { readonly value: unknown })[];
  readonly at?: Place;
}

/** A checked description of a system, whichever dialects it was written in. */
export interface Spec {
  readonly seed: number;
  /** In file order, which is also the order of updates wherever the wiring leaves a choice. */
  readonly components: ReadonlyMap<string, ComponentSpec>;
  readonly wires: readonly WireSpec[];
  readonly scans: readonly ScanSpec[];
}

/** Splits `DEVICE.PART`. A component's name may hold dots, so a whole name wins. */
export function splitAddress(
  address: string,
  components: { has(name: string): boolean },
): [component: string, part?: string] {
  for (let dot = address.length; dot > 0; dot = address.lastIndexOf(".", dot - 1)) {
    const name = address.slice(0, dot);
    if (components.has(name)) return dot === address.length ? [name] : [name, address.slice(dot + 1)];
  }
  const dot = address.lastIndexOf(".");
  return dot < 0 ? [address] : [address.slice(0, dot), address.slice(dot + 1)];
}
