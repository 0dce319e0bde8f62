import type { DeviceType } from "../kernel/mod.ts";
import { checkWrite, findSignal, type Role, signalsOf } from "../signals/mod.ts";
import {
  type AxisSpec,
  type ComponentSpec,
  type Mention,
  NS_PER_SECOND,
  type Problems,
  type Readout,
  type ScanSpec,
  type WireSpec,
} from "../spec/mod.ts";
import { detectorsBehind } from "./detectors_behind.ts";
import { type Flight, planFlight } from "./flight.ts";
import { Path, pathFault, valueAt } from "./path.ts";
import { readingsOf, readingsUnder } from "./readings.ts";

const MOST_POINTS = 1e9;

/** A signal that a scan records, under the name that the user gave. */
export interface Reading extends Mention {
  readonly address: string;
}

export interface Write {
  readonly address: string;
  readonly value: unknown;
}

/** A scan that has been checked against the devices, with every name turned into a signal's address. */
export interface ScanPlan {
  readonly spec: ScanSpec;
  readonly path: Path;
  readonly axes: readonly (Reading & { readonly setpoint: string })[];
  readonly readings: readonly Reading[];
  /** Read once before and once after. */
  readonly baseline: readonly Reading[];
  /** The components that are triggered at each point. */
  readonly detectors: readonly string[];
  /** Written before the first point, and left so. */
  readonly preparations: readonly Write[];
  /** Written before the first point, and put back after the last. */
  readonly exposures: readonly Write[];
  readonly flight?: Flight;
}

export type Found = ReturnType<typeof findSignal>;

/** The ends decide the limits, and the second point whether a signal of whole numbers can follow. */
function checkAxis(axis: AxisSpec, { signal }: Found): void {
  const values = axis.values ?? [0, axis.points - 1, Math.min(1, axis.points - 1)].map((step) => valueAt(axis, step));
  for (const value of values) checkWrite(signal, value, axis.at);
}

/**
 * Checks a scan against the devices and their limits, without running anything. Undefined if it cannot run.
 * A relative scan meets the limits only once the `origins` of its axes are known.
 */
export function planScan(
  spec: ScanSpec,
  components: ReadonlyMap<string, ComponentSpec>,
  types: ReadonlyMap<string, DeviceType>,
  problems: Problems,
  origins?: readonly number[],
  wires: readonly WireSpec[] = [],
): ScanPlan | undefined {
  const before = problems.all.length;
  const find = (mention: Mention, role: Role): Found | undefined =>
    problems.attempt(() => findSignal(mention, role, components, types));
  const fault = pathFault(spec);
  if (fault) problems.error(spec.at, fault);
  const path = new Path(spec, origins);
  if (path.length > MOST_POINTS) {
    problems.error(spec.at, `the scan has ${path.length} points, above the limit of ${MOST_POINTS}`);
  }
  const placed = !spec.relative || origins !== undefined;

  const recorded = new Set<string>();
  const movers = path.axes.map((axis) => find(axis, "move"));
  const axes = path.axes.flatMap((axis, index) => {
    const moved = movers[index];
    if (!moved) return [];
    if (placed || !moved.signal.writable) problems.attempt(() => checkAxis(axis, moved));
    const hasReadback = moved.signal.name === moved.type.move && moved.type.main !== undefined;
    const { address } =
      (hasReadback ? findSignal({ name: moved.component.name }, "main", components, types) : moved).signal;
    if (recorded.has(address)) problems.error(axis.at, `${axis.name} is an axis twice`);
    recorded.add(address);
    return [{ name: axis.name, at: axis.at, address, setpoint: moved.signal.address }];
  });

  const byReadout = (wanted: Readout): Mention[] =>
    [...components.values()].filter(({ readout }) => readout === wanted).flatMap((one) => readingsOf(one, types)).map((
      name,
    ) => ({ name }));
  const named = spec.read.flatMap(({ name, at }) => {
    const names = readingsUnder(name, components, types);
    return (names.length > 0 ? names : [name]).map((name) => ({ name, at }));
  });

  const detectors = new Map<string, Found>();
  const computed = new Set<string>();
  const readings = (named.length > 0 ? named : byReadout("monitored")).flatMap((mention) => {
    const found = find(mention, "main");
    if (!found || recorded.has(found.signal.address)) return [];
    recorded.add(found.signal.address);
    if (found.type.trigger) detectors.set(found.component.name, found);
    else computed.add(found.component.name);
    return [{ ...mention, address: found.signal.address }];
  });
  for (const name of detectorsBehind(computed, wires, components, types)) {
    if (!detectors.has(name)) detectors.set(name, findSignal({ name }, "main", components, types));
  }
  const baseline = (named.length > 0 ? [] : byReadout("baseline")).flatMap((mention) => {
    const found = find(mention, "main");
    return found ? [{ ...mention, address: found.signal.address }] : [];
  });

  const preparations = spec.set.flatMap((entry) => {
    const found = find(entry, "move");
    if (found) problems.attempt(() => checkWrite(found.signal, entry.value, entry.at));
    return found ? [{ address: found.signal.address, value: entry.value }] : [];
  });
  const exposures = [...detectors.values()].flatMap(({ component, type }) => {
    const signal = signalsOf(type, component).get("exposure");
    if (spec.exposure === undefined || !signal?.writable) return [];
    const value = spec.exposure / NS_PER_SECOND;
    problems.attempt(() => checkWrite(signal, value, spec.at));
    return [{ address: signal.address, value }];
  });

  if (problems.all.length > before) return undefined;
  if (recorded.size + baseline.length === 0) {
    problems.error(spec.at, "the scan has nothing to move and nothing to read", "Name an axis, or what to read.");
  }
  const flight = spec.fly &&
    problems.attempt(() => planFlight(spec, path.axes.at(-1)!, movers.at(-1)!, [...detectors.values()], placed));
  if (problems.all.length > before) return undefined;
  return { spec, path, axes, readings, baseline, detectors: [...detectors.keys()], preparations, exposures, flight };
}
