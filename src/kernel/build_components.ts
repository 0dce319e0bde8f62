import { describeFailure, RunError, type Spec } from "../spec/mod.ts";
import type { Agenda } from "./agenda.ts";
import { Component } from "./component.ts";
import type { DeviceType } from "./device.ts";
import type { Port } from "./port.ts";
import { portsOf } from "./ports.ts";
import { updateOrder } from "./update_order.ts";

/** Makes and wires the components of a checked Spec, in the order of updates. */
export function buildComponents(
  spec: Spec,
  types: ReadonlyMap<string, DeviceType>,
  agenda: Agenda,
): Map<string, Component> {
  const names = [...spec.components.values()].filter(({ unavailable }) => !unavailable).map(({ name }) => name);
  const typeOf = (name: string): DeviceType => types.get(spec.components.get(name)!.type)!;
  const { order } = updateOrder(names, spec.wires, (name) => typeOf(name).delays === true);

  const components = new Map<string, Component>();
  for (const name of order) {
    try {
      components.set(name, new Component(spec.components.get(name)!, typeOf(name), components.size, spec.seed, agenda));
    } catch (cause) {
      throw new RunError(`${name} failed at 0 s, as it was made: ${describeFailure(cause)}`, { cause });
    }
  }

  const incoming = Map.groupBy(spec.wires, ({ to }) => to.component);
  const readers = new Map<Port, number[]>();
  for (const component of components.values()) {
    const inputs = portsOf(component.type, "inputs", component.spec);
    const wired = (incoming.get(component.name) ?? []).map(({ from, to }) => {
      const port = components.get(from.component)!.outputPort(from.port);
      if (!readers.has(port)) readers.set(port, port.readers = []);
      readers.get(port)!.push(component.rank);
      if (inputs.get(to.port)?.kind === "number") [port.numberFor, port.value] = [`${to.component}.${to.port}`, 0];
      return [to.port, port] as const;
    });
    component.connect(new Map(wired));
  }
  return components;
}
