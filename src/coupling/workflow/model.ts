import type { MuscleParams } from "../../devices/mod.ts";
import {
  type Operator,
  OPERATORS,
  type Place,
  type PortAddress,
  SETTINGS_PORT,
  type Spec,
  type WireSpec,
} from "../../spec/mod.ts";

/** A component that is a MUSCLE3 program, or an ensemble of one. */
export interface Member {
  readonly name: string;
  readonly params: MuscleParams;
  readonly dims: readonly number[];
  /** Undefined for a port whose operator only the program knows. */
  readonly ports: ReadonlyMap<string, Operator | undefined>;
  readonly at?: Place;
}

export interface Conduit extends WireSpec {
  readonly filters: readonly string[];
}

/** The MUSCLE3 part of a system. */
export interface Model {
  readonly members: ReadonlyMap<string, Member>;
  /** From program to program. */
  readonly conduits: readonly Conduit[];
  /** From a device to a program, or back. */
  readonly deviceWires: readonly WireSpec[];
}

export const addressOf = ({ component, port }: PortAddress): string => `${component}.${port}`;

export function modelOf({ components, wires }: Pick<Spec, "components" | "wires">): Model {
  const members = new Map<string, Member>();
  for (const { name, type, params: given, unavailable, at } of components.values()) {
    if (type !== "muscle" || unavailable) continue;
    const params = given as MuscleParams;
    const ports = Object.entries(params.ports).flatMap(([key, names]) =>
      names.map((port) => [port, OPERATORS.find((operator) => operator === key)] as const)
    );
    members.set(name, { name, params, dims: params.multiplicity, ports: new Map(ports), at });
  }
  const ends = ({ from, to }: WireSpec): number => +members.has(from.component) + +members.has(to.component);
  return {
    members,
    conduits: wires.filter((wire) => ends(wire) === 2)
      .map((wire) => ({ ...wire, filters: filtersOf(members.get(wire.to.component)!, wire.to.port) })),
    deviceWires: wires.filter((wire) => ends(wire) === 1),
  };
}

function filtersOf({ params: { filters = {} } }: Member, port: string): readonly string[] {
  return Object.hasOwn(filters, port) ? filters[port] : [];
}

export function operatorAt(
  { members }: Pick<Model, "members">,
  { component, port }: PortAddress,
): Operator | undefined {
  return port === SETTINGS_PORT ? "f_init" : members.get(component)!.ports.get(port);
}

/** What follows a component's name in each of its instances' names, in order: `[0][0]`, `[0][1]` and so on. */
export function subscripts(dims: readonly number[]): string[] {
  return dims.reduce((all, size) => all.flatMap((one) => Array.from({ length: size }, (_, i) => `${one}[${i}]`)), [""]);
}

export const instancesOf = ({ name, dims }: Member): string[] => subscripts(dims).map((indices) => name + indices);

/** One end of a conduit at one instance. An end with a slot is a vector port, whose slots are the other's instances. */
export interface Endpoint {
  readonly instance: string;
  readonly port: string;
  readonly slot?: number;
}

/** Each pair of instances that a conduit joins. */
export function endpointsOf({ members }: Pick<Model, "members">, { from, to }: WireSpec): [Endpoint, Endpoint][] {
  const [senders, receivers] = [from, to].map(({ component }) => members.get(component)!.dims);
  return subscripts(senders.length > receivers.length ? senders : receivers).map((all) => {
    const indices = all.match(/\[\d+\]/g) ?? [];
    const end = ({ component, port }: PortAddress, { length }: readonly number[]): Endpoint => ({
      instance: component + indices.slice(0, length).join(""),
      port,
      slot: length < indices.length ? Number(indices[length].slice(1, -1)) : undefined,
    });
    return [end(from, senders), end(to, receivers)];
  });
}

/** With the operators that the files leave open filled in: as the programs have `told` them, else as ymmsl assumes. */
export function withOperators(model: Model, told?: ReadonlyMap<string, ReadonlyMap<string, Operator>>): Model {
  const filled = (member: Member): Member => ({
    ...member,
    ports: new Map(Array.from(member.ports, ([port, operator]): [string, Operator] => [
      port,
      operator ?? told?.get(member.name)?.get(port) ?? (member.params.ports.sends?.includes(port) ? "o_f" : "f_init"),
    ])),
  });
  return { ...model, members: new Map(Array.from(model.members, ([name, member]) => [name, filled(member)])) };
}

export interface Neighbours {
  readonly conduits: Set<Conduit>;
  readonly peers: Set<string>;
}

/** By instance, for those that have any. */
export function neighboursIn(model: Model): Map<string, Neighbours> {
  const index = new Map<string, Neighbours>();
  for (const conduit of model.conduits) {
    for (const pair of endpointsOf(model, conduit)) {
      for (const [side, { instance }] of pair.entries()) {
        if (!index.has(instance)) index.set(instance, { conduits: new Set(), peers: new Set() });
        index.get(instance)!.conduits.add(conduit);
        index.get(instance)!.peers.add(pair[1 - side].instance);
      }
    }
  }
  return index;
}
