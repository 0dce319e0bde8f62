import type { Operator, PortAddress, Spec } from "../../spec/mod.ts";
import { addressOf, type Conduit, type Member, type Model, operatorAt } from "../workflow/model.ts";
import { Timelines } from "../workflow/timelines.ts";

/** The component as which all devices appear to the programs. */
export const DEVICES = "beamtwin_devices";

/** A program's input that a device feeds. */
export interface FeedPlan extends PortAddress {
  /** The device's output. */
  readonly source: PortAddress;
  /** It is an f_init port, not an s port. */
  readonly startsIt: boolean;
  /** One message at the start; one in each call; or one in reply to each that the same program sends on this port. */
  readonly when: "once" | "call" | { readonly replyTo: string };
}

/** A program's output that is fetched. A late one is fetched only after all others have closed. */
export interface TapPlan extends PortAddress {
  readonly isLate: boolean;
}

/** How one set of connected programs is joined to devices. */
export interface LinkPlan {
  readonly members: readonly string[];
  /** The programs step through time by themselves, and the devices follow. Otherwise the devices call them. */
  readonly programsLead: boolean;
  readonly period?: number;
  readonly feeds: readonly FeedPlan[];
  readonly taps: readonly TapPlan[];
}

/** The devices' own end of a conduit. Names cannot clash, since a single underscore is never left as it is. */
export const deviceEnd = (address: PortAddress): PortAddress => ({
  component: DEVICES,
  port: addressOf(address).replaceAll("_", "_0").replaceAll(".", "__"),
});

/** The sets of programs that conduits join, where a device is wired to any. */
export function linkedGroups({ members, conduits, deviceWires }: Model): string[][] {
  const groups = new Map(Array.from(members.keys(), (name) => [name, [name]]));
  for (const { from, to } of conduits) {
    const [small, large] = [groups.get(from.component)!, groups.get(to.component)!].sort((a, b) => a.length - b.length);
    if (small === large) continue;
    for (const name of small) {
      groups.set(name, large);
      large.push(name);
    }
  }
  return [...new Set(deviceWires.map(({ from, to }) => groups.get(from.component) ?? groups.get(to.component)!))];
}

/** The model with the devices as one more component, as the programs see it. */
export function withDevices(model: Model, plans: readonly Pick<LinkPlan, "feeds" | "taps">[]): Model {
  const feeds = plans.flatMap(({ feeds }) => feeds);
  const operators = feeds.map((
    feed,
  ): [string, Operator] => [deviceEnd(feed).port, feed.when === "once" ? "o_f" : "o_i"]);
  const devices = { name: DEVICES, dims: [], ports: new Map(operators), params: {} } as unknown as Member;
  const added: Conduit[] = [
    ...feeds.map((to) => ({ from: deviceEnd(to), to, filters: [] })),
    ...plans.flatMap(({ taps }) => taps).map((from) => ({ from, to: deviceEnd(from), filters: [] })),
  ];
  return { ...model, members: new Map(model.members).set(DEVICES, devices), conduits: [...model.conduits, ...added] };
}

function planLink(model: Model, members: readonly string[], scanned: readonly string[]): LinkPlan {
  const own = members.map((name) => model.members.get(name)!);
  const fed = model.deviceWires.filter(({ to }) => members.includes(to.component));
  const wanted = new Set([...model.deviceWires.map(({ from }) => addressOf(from)), ...scanned]);
  const outputs = own.flatMap(({ name, ports }) =>
    [...ports].filter(([, operator]) => operator!.startsWith("o_")).map(([port]) => ({ component: name, port }))
  );
  const read = outputs.filter((output) => wanted.has(addressOf(output)));
  const period = own.find(({ params }) => params.period)?.params.period;
  const feedsBy = (when: (to: PortAddress) => FeedPlan["when"]): FeedPlan[] =>
    fed.map(({ from, to }) => ({ ...to, source: from, startsIt: operatorAt(model, to) === "f_init", when: when(to) }));
  const inLoop = fed.filter(({ to }) => operatorAt(model, to) === "s").map(({ to }) => to);

  if (inLoop.length === 0 && fed.length > 0) {
    const feeds = feedsBy(() => "call");
    const called = new Timelines(withDevices(model, [{ feeds, taps: [] }]));
    if (read.every((output) => called.ofPort(output).join() === DEVICES)) {
      return { members, programsLead: false, period, feeds, taps: read.map((one) => ({ ...one, isLate: false })) };
    }
  }
  const timelines = new Timelines(model);
  const inStep = (a: PortAddress, b: PortAddress): boolean => timelines.ofPort(a).join() === timelines.ofPort(b).join();
  const cueFor = (to: PortAddress): PortAddress | undefined =>
    [...read, ...outputs].find((output) => output.component === to.component && inStep(output, to));
  const programsLead = inLoop.length === 0 || period === undefined && inLoop.every(cueFor);
  const cues = programsLead ? inLoop.map((to) => cueFor(to)!) : [];
  return {
    members,
    programsLead,
    period,
    feeds: feedsBy((to) => !inLoop.includes(to) ? "once" : programsLead ? { replyTo: cueFor(to)!.port } : "call"),
    // While a program waits for the devices, they cannot wait for what it sends outside that loop.
    taps: [...new Set([...read, ...cues])]
      .map((one) => ({ ...one, isLate: inLoop.length > 0 && !inLoop.some((to) => inStep(one, to)) })),
  };
}

/** Every port's operator must be known. An output is fetched if a wire or one of the files' scans reads it. */
export function planLinks(model: Model, { scans }: Spec): LinkPlan[] {
  const scanned = scans.flatMap(({ read }) => read.map(({ name }) => name));
  return linkedGroups(model).map((members) => planLink(model, members, scanned));
}
