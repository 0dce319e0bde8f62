import type { DeviceType } from "../kernel/mod.ts";
import type { ComponentSpec } from "../spec/mod.ts";

/** What a device's bare name stands for in `read`: its main signal under that name, and its further readings. */
export function readingsOf(component: ComponentSpec, types: ReadonlyMap<string, DeviceType>): string[] {
  if (component.unavailable) return [];
  const { name, params } = component;
  const { main, readings = [] } = types.get(component.type)!;
  const further = typeof readings === "function" ? readings(params) : readings;
  return [...main === undefined ? [] : [name], ...further.map((signal) => `${name}.${signal}`)];
}

/** The readings of a device. For a system or a vector, those of all inside it that are not `on_request`. */
export function readingsUnder(
  name: string,
  components: ReadonlyMap<string, ComponentSpec>,
  types: ReadonlyMap<string, DeviceType>,
): string[] {
  const own = components.has(name) ? readingsOf(components.get(name)!, types) : [];
  if (own.length > 0) return own;
  return [...components.values()]
    .filter((inner) => inner.name.startsWith(`${name}.`) && inner.readout !== "on_request")
    .flatMap((inner) => readingsOf(inner, types));
}
