import type { CheckpointSpec } from "./checkpoint_spec.ts";
import type { FaultSpec } from "./fault_spec.ts";
import type { EpicsSpec, ListenerSpec } from "./listener_spec.ts";
import type { Place, Problem } from "./problems.ts";
import type { ScanSpec } from "./scan_spec.ts";
import type { WorkflowSpec } from "./workflow_spec.ts";
import type { Conversion } from "./units.ts";

export type * from "./fault_spec.ts";
export * from "./listener_spec.ts";
export type * from "./scan_spec.ts";

/** When a scan that names no readings reads a component: at each point, before and after, or not at all. */
export const READOUTS = ["monitored", "baseline", "async", "on_request", "continuous"] as const;
export type Readout = typeof READOUTS[number];

/** EPICS's four: reaching `low` or `high` is minor, and reaching `lolo` or `hihi` is major. */
export interface Thresholds {
  readonly lolo?: number;
  readonly low?: number;
  readonly high?: number;
  readonly hihi?: number;
}

export interface ComponentSpec {
  readonly name: string;
  readonly type: string;
  /** Checked against the type's schema, with defaults filled in and durations in nanoseconds. */
  readonly params: Readonly<Record<string, unknown>>;
  /** The names by which wires and traces know this component's ports, where they differ from its type's. */
  readonly portNames?: Readonly<Record<string, string>>;
  /** By input, the units in which it wants its values, in place of any that its type declares. */
  readonly inputUnits?: Readonly<Record<string, string>>;
  readonly description?: string;
  readonly tags?: readonly string[];
  readonly readout?: Readout;
  /** Refuses every write but a detector's trigger. */
  readonly readOnly?: boolean;
  /** Why the component is left out of the simulation, as the end of a sentence about it. Using it is an error. */
  readonly unavailable?: string;
  /** Why a run must not start it, although the files are sound: its source is elsewhere, say. */
  readonly refusals?: readonly Problem[];
  /** What traces call it, if not its name. False leaves it out of them. */
  readonly traceName?: string | false;
  /** Signals that protocols print as `2`, not `2.0`, until a client sets them: Python tells the two apart. */
  readonly integers?: readonly string[];
  /** By signal. */
  readonly alarms?: Readonly<Record<string, Thresholds>>;
  readonly listeners?: readonly ListenerSpec[];
  readonly epics?: EpicsSpec;
  /** It is also served under this prefix and its name. That is asked for by a run, and is no part of a file. */
  readonly epicsPrefix?: string;
  readonly at?: Place;
}

export interface PortAddress {
  readonly component: string;
  readonly port: string;
}

export interface WireSpec {
  readonly from: PortAddress;
  readonly to: PortAddress;
  /** From the output's units to the input's, where they differ. */
  readonly conversion?: Conversion;
  readonly at?: Place;
}

/** A checked description of a system, whichever dialects it was written in. */
export interface Spec {
  readonly seed: number;
  /** In file order, which is also the order of updates wherever the wiring leaves a choice. */
  readonly components: ReadonlyMap<string, ComponentSpec>;
  readonly wires: readonly WireSpec[];
  readonly scans: readonly ScanSpec[];
  readonly faults: readonly FaultSpec[];
  readonly checkpoints: CheckpointSpec;
  readonly workflow?: WorkflowSpec;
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
