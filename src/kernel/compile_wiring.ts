import type { ComponentSpec, Conversion, Spec } from "../spec/mod.ts";
import type { DeviceType } from "./device.ts";
import { PortTable } from "./port_table.ts";
import { portsOf } from "./ports.ts";
import { updateOrder } from "./update_order.ts";

/** A component's ports on one side, numbered from `first` on. */
export interface PortRange {
  readonly first: number;
  /** As wires know them. */
  readonly names: readonly string[];
  /** As the device's code knows them. */
  readonly keys: readonly string[];
  /** For inputs, if any of their wires converts units. */
  readonly conversions?: readonly (Conversion | undefined)[];
}

/** Where a component stands in the compiled wiring. */
export interface Placement {
  readonly spec: ComponentSpec;
  readonly type: DeviceType;
  /** Its place in the order of updates. */
  readonly rank: number;
  readonly inputs: PortRange;
  readonly outputs: PortRange;
}

export interface Wiring {
  /** By rank. */
  readonly placements: readonly Placement[];
  readonly table: PortTable;
  /** By rank, the first of its inputs and of its outputs; one further entry ends the last range. */
  readonly firstInput: Int32Array;
  readonly firstOutput: Int32Array;
}

/** Numbers the components and ports of a checked Spec. Outputs are numbered in the order of updates. */
export function compileWiring(
  { components, wires }: Spec,
  types: ReadonlyMap<string, DeviceType>,
): Wiring {
  const names = [...components.values()].filter(({ unavailable }) => !unavailable).map(({ name }) => name);
  const typeOf = (name: string): DeviceType => types.get(components.get(name)!.type)!;
  const { order } = updateOrder(names, wires, (name) => typeOf(name).delays === true);

  const readers: number[][] = [];
  const outputs = new Map<string, PortRange>();
  for (const name of order) {
    const ports = portsOf(typeOf(name), "outputs", components.get(name)!);
    outputs.set(name, {
      first: readers.length,
      names: [...ports.keys()],
      keys: Array.from(ports.values(), ({ key }) => key),
    });
    ports.forEach(() => readers.push([]));
  }

  const incoming = Map.groupBy(wires, ({ to }) => to.component);
  const sources: number[] = [];
  const presets = new Map<number, unknown>();
  const numberFor = new Map<number, string>();
  const placements = order.map((name, rank) => {
    const [spec, type] = [components.get(name)!, typeOf(name)];
    const declared = portsOf(type, "inputs", spec);
    const wired = new Map(incoming.get(name)?.map(({ from, to }) => [to.port, from]));
    const names = [...new Set([...declared.keys(), ...wired.keys()])];
    const converting = incoming.get(name)?.filter(({ conversion }) => conversion) ?? [];
    const inputs = {
      first: sources.length,
      names,
      keys: names.map((input) => declared.get(input)?.key ?? input),
      conversions: converting.length === 0
        ? undefined
        : names.map((input) => converting.find(({ to }) => to.port === input)?.conversion),
    };
    for (const input of names) {
      const from = wired.get(input);
      const range = from && outputs.get(from.component)!;
      // An input without a wire reads a port of its own, on which nothing is ever sent.
      const port = range ? range.first + range.names.indexOf(from.port) : readers.push([]) - 1;
      sources.push(port);
      readers[port].push(rank);
      if (!from) presets.set(port, declared.get(input)!.fallback);
      else if (declared.get(input)?.kind === "number") numberFor.set(port, `${name}.${input}`);
    }
    return { spec, type, rank, inputs, outputs: outputs.get(name)! };
  });

  const table = new PortTable(readers, sources);
  presets.forEach((value, port) => table.preset(port, value));
  numberFor.forEach((reader, port) => {
    table.numberFor.set(port, reader);
    table.preset(port, 0);
  });
  const firsts = (side: "inputs" | "outputs"): Int32Array =>
    Int32Array.from([0, ...placements.map(({ [side]: { first, names } }) => first + names.length)]);
  return { placements, table, firstInput: firsts("inputs"), firstOutput: firsts("outputs") };
}
