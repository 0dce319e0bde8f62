import { showSpec } from "../../config/mod.ts";
import { type DeviceType, sameValue } from "../../kernel/mod.ts";
import { isMapping, type Spec } from "../../spec/mod.ts";

export interface Difference {
  /** From the top of a native file, with a device's name in place of `devices`. */
  readonly path: readonly string[];
  readonly was: unknown;
  readonly is: unknown;
}

/** Keys of a component that have no bearing on what it does. */
const INCIDENTAL = ["listen", "epics", "integers", "description", "tags", "alarms", "unavailable"];

function* compare(path: readonly string[], was: unknown, is: unknown): Generator<Difference> {
  if (Object.is(was, is) || sameValue(was, is) && typeof was === typeof is) return;
  const alike = isMapping(was) && isMapping(is) || Array.isArray(was) && Array.isArray(is) && was.length === is.length;
  if (!alike) return yield { path, was, is };
  const [before, after] = [was, is] as Record<string, unknown>[];
  for (const key of new Set([...Object.keys(before), ...Object.keys(after)])) {
    yield* compare([...path, key], before[key], after[key]);
  }
}

function outline(spec: Spec, types: ReadonlyMap<string, DeviceType>): { devices: unknown; rest: unknown } {
  const { components, wires: _wires, checkpoints: _checkpoints, ...rest } = showSpec(spec, types);
  const incoming = Map.groupBy(spec.wires, ({ to }) => to.component);
  const devices = Object.entries(components as Record<string, object>).map(([name, component]) => {
    const inputs = incoming.get(name)?.map(({ from, to }) => [to.port, `${from.component}.${from.port}`]);
    const own = Object.entries(component).filter(([key]) => !INCIDENTAL.includes(key));
    return [name, { ...Object.fromEntries(own), inputs: Object.fromEntries(inputs ?? []) }];
  });
  return { devices: Object.fromEntries(devices), rest };
}

/** All that could make two systems run differently. */
export function differences(was: Spec, is: Spec, types: ReadonlyMap<string, DeviceType>): Difference[] {
  const [before, after] = [outline(was, types), outline(is, types)];
  const found = [...compare([], before.devices, after.devices), ...compare([], before.rest, after.rest)];
  const [order, newOrder] = [was, is].map(({ components }) => [...components.keys()]);
  const reordered = found.length === 0 && !sameValue(order, newOrder);
  return reordered ? [{ path: ["the order of the devices"], was: order, is: newOrder }] : found;
}

export function describeDifference({ path, was, is }: Difference): string {
  const [before, after] = [was, is].map((value) => {
    const text = value === undefined ? "absent" : typeof value === "number" ? String(value) : JSON.stringify(value);
    return text.length > 80 ? `${text.slice(0, 79)}…` : text;
  });
  return `${path.join(".")} was ${before}, and is now ${after}`;
}
