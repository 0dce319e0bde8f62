import { updateOrder } from "../../kernel/mod.ts";
import type { Place, PortAddress } from "../../spec/mod.ts";
import { addressOf, type Conduit, type Model, operatorAt } from "./model.ts";

/** The components whose loops a message is inside of, outermost first. */
export type Timeline = readonly string[];

export interface TimelineFault {
  /** A cycle stops any MUSCLE3, and the wrong depth stops 0.11. Its manager alone minds a difference of names. */
  readonly kind: "cycle" | "depth" | "names";
  readonly at?: Place;
  readonly message: string;
  readonly hint?: string;
  readonly ends?: readonly [Timeline, Timeline];
}

const shown = (timeline: Timeline): string => timeline.length > 0 ? `"${timeline.join(":")}"` : "the outermost";
const count = ({ filters }: Conduit, wanted: boolean): number =>
  filters.filter((f) => (f === "last") === wanted).length;

/** Where each component's steps lie, as MUSCLE3 0.11 has it: inside the loop that its f_init messages come from. */
export class Timelines {
  readonly faults: TimelineFault[] = [];
  readonly #model: Pick<Model, "members" | "conduits">;
  readonly #parents = new Map<string, Timeline>();

  /** Every port's operator must be known. */
  constructor(model: Pick<Model, "members" | "conduits">) {
    this.#model = model;
    const starters = model.conduits.filter(({ to }) => operatorAt(model, to) === "f_init");
    const { order, loops } = updateOrder([...model.members.keys()], starters, () => false);
    for (const loop of loops) {
      const chain = [...loop, loop[0]].map(({ from }) => from.component).join(" → ");
      const message = `these wait for each other before they start: ${chain}`;
      const hint = "Each receives on an f_init port. An answer to a running component goes to an s port.";
      this.faults.push({ kind: "cycle", at: loop.at(-1)!.at, message, hint });
    }
    const incoming = Map.groupBy(starters, ({ to }) => to.component);
    for (const name of order) {
      const first = incoming.get(name)?.find((conduit) => count(conduit, false) === 0);
      this.#parents.set(name, first ? this.filtered(first) : []);
    }
    if (loops.length === 0) { for (const conduit of model.conduits) this.#check(conduit); }
  }

  of(component: string): Timeline {
    return [...this.#parents.get(component) ?? [], component];
  }

  /** Where the messages on a port lie. */
  ofPort(address: PortAddress): Timeline {
    const { component, port } = address;
    const parent = this.#parents.get(component) ?? [];
    if (["f_init", "o_f"].includes(operatorAt(this.#model, address)!)) return parent;
    const named = new Map(Object.entries(this.#model.members.get(component)!.params.timelines ?? {})).get(port);
    return [...parent, ...named ? named.split(":").map((name) => `${component}.${name}`) : [component]];
  }

  /** Where a conduit's messages lie once each `last` has been applied. */
  filtered(conduit: Conduit): Timeline {
    const sent = this.ofPort(conduit.from);
    return sent.slice(0, Math.max(0, sent.length - count(conduit, true)));
  }

  #check(conduit: Conduit): void {
    const { from, to, at } = conduit;
    const [sent, received] = [this.ofPort(from), this.ofPort(to)];
    const message = `${addressOf(from)} sends on ${shown(sent)} timeline, but ${addressOf(to)} receives on ${
      shown(received)
    }`.replace(/on ("[^"]*") timeline/, "on the timeline $1");
    const surplus = sent.length - count(conduit, true) + count(conduit, false) - received.length;
    if (surplus !== 0 || count(conduit, true) > sent.length) {
      const hint = surplus > 0
        ? 'Put "last" before the receiver to keep only the final message of a loop.'
        : 'Put "repeat" or "pad" before the receiver to use one message in a loop; or take a "last" away.';
      return void this.faults.push({ kind: "depth", at, message, hint });
    }
    const common = this.filtered(conduit);
    const ends = [common, received.slice(0, common.length)] as const;
    if (ends[0].join() === ends[1].join()) return;
    const pair = ends.map((end) => end.join(":")).join(": ");
    const hint = `If they step together, MUSCLE3 0.11 wants to be told: matching_timelines: { ${pair} }`;
    this.faults.push({ kind: "names", at, message, hint, ends });
  }
}
