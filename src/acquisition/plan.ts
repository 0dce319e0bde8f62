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
} from "../spec/mod.ts";
import { Path, valueAt } from "./path.ts";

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
  readonly triggers: readonly string[];
  /** Written before the first point, and left so. */
  readonly preparations: readonly Write[];
  /** Written before the first point, and put back after the last. */
  readonly exposures: readonly Write[];
}

type Found = ReturnType<typeof findSignal>;

/** Checks a scan against the devices and their limits, without running anything. Undefined if it cannot run. */
export function planScan(
  spec: ScanSpec,
  components: ReadonlyMap<string, ComponentSpec>,
  types: ReadonlyMap<string, DeviceType>,
  problems: Problems,
): ScanPlan | undefined {
  const before = problems.errors.length;
  const find = (mention: Mention, role: Role): Found | undefined =>
    problems.attempt(() => findSignal(mention, role, components, types));
  const recorded = new Set<string>();

  const axes = spec.axes.flatMap((axis) => {
    const moved = find(axis, "move");
    if (!moved) return [];
    problems.attempt(() => checkAxis(axis, moved));
    const { address } = (moved.signal.name === moved.type.move && moved.type.main
      ? findSignal({ name: moved.component.name }, "main", components, types)
      : moved).signal;
    if (recorded.has(address)) {
      problems.error(axis.at, `${axis.name} is an axis twice`);
    }
    recorded.add(address);
    return [{ name: axis.name, at: axis.at, address, setpoint: moved.signal.address }];
  });

  const byReadout = (wanted: Readout): Mention[] =>
    [...components.values()].filter(({ readout, unavailable, type }) =>
      readout === wanted && !unavailable && types.get(type)!.main !== undefined
    ).map(({ name }) => ({ name }));
  const detectors = new Map<string, Found>();
  const readings = (spec.read.length > 0 ? spec.read : byReadout("monitored")).flatMap((mention) => {
    const found = find(mention, "main");
    if (!found || recorded.has(found.signal.address)) return [];
    recorded.add(found.signal.address);
    if (found.type.trigger) detectors.set(found.component.name, found);
    return [{ ...mention, address: found.signal.address }];
  });
  const baseline = (spec.read.length > 0 ? [] : byReadout("baseline")).flatMap((mention) => {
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

  const path = new Path(spec);
  if (path.length > MOST_POINTS) {
    problems.error(spec.at, `the scan has ${path.length} points, above the limit of ${MOST_POINTS}`);
  }
  if (problems.errors.length > before) return undefined;
  if (recorded.size + baseline.length === 0) {
    problems.error(spec.at, "the scan has nothing to move and nothing to read", "Name an axis, or what to read.");
    return undefined;
  }
  const triggers = [...detectors.values()].map(({ component, type }) => `${component.name}.${type.trigger}`);
  return { spec, path, axes, readings, baseline, triggers, preparations, exposures };
}

/** The ends decide the limits, and the second point whether a signal of whole numbers can follow. */
function checkAxis(axis: AxisSpec, { signal }: Found): void {
  for (const step of [0, axis.points - 1, Math.min(1, axis.points - 1)]) {
    checkWrite(signal, valueAt(axis, step), axis.at);
  }
}
