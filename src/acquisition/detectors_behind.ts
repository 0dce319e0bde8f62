import type { DeviceType } from "../kernel/mod.ts";
import { signalFor } from "../signals/mod.ts";
import type { ComponentSpec, WireSpec } from "../spec/mod.ts";

/**
 * The detectors whose main readings the named components are computed from, as a formula or an amplifier is.
 * The search ends at a device that moves or delays, since what that shows is not a detector's latest exposure.
 */
export function detectorsBehind(
  names: Iterable<string>,
  wires: readonly WireSpec[],
  components: ReadonlyMap<string, ComponentSpec>,
  types: ReadonlyMap<string, DeviceType>,
): Set<string> {
  const typeOf = (name: string): DeviceType => types.get(components.get(name)!.type)!;
  const incoming = Map.groupBy(wires, ({ to }) => to.component);
  const detectors = new Set<string>();
  const reached = new Set(names);
  for (const name of reached) {
    if (typeOf(name).move || typeOf(name).delays) continue;
    for (const { from: { component, port } } of incoming.get(name) ?? []) {
      const type = typeOf(component);
      if (!type.trigger) reached.add(component);
      else if (port === signalFor("main", components.get(component)!, type)) detectors.add(component);
    }
  }
  return detectors;
}
