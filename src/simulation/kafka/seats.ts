import type { Answer, Component } from "../../kernel/mod.ts";
import { listNames } from "../../spec/mod.ts";
import type { Simulation } from "../simulation.ts";
import { componentDigest, type Offer, systemDigest } from "./messages.ts";

/** Components that share a process. Once the run has begun they stay together, whichever process has them. */
export interface Seat {
  readonly components: readonly Component[];
  /** Of its latest process. */
  offer: Offer;
  /** Its process, on the link. Undefined while that is lost. */
  peer?: string;
  /** When the wait for a replacement ends, as `performance.now` counts. */
  deadline?: number;
  /** It has a new process, which the dispatcher has yet to hear of. */
  replaced?: boolean;
  /** To the latest request; null until it has come. */
  answer?: Answer | null;
  /** The processes that have been lost at work since it last answered. */
  losses: number;
}

export const namesOf = (components: readonly Component[], most?: number): string =>
  listNames(components.map(({ name }) => name), most);

/** Which process has which components, and which offers are turned away. */
export class Seats {
  readonly all = new Set<Seat>();
  readonly #components: ReadonlyMap<string, Component>;
  readonly #system: string;
  readonly #byName = new Map<string, Seat>();

  constructor({ kernel, spec }: Simulation) {
    this.#components = kernel.components;
    this.#system = systemDigest(spec);
  }

  /** Those that have no seat yet. */
  get missing(): Component[] {
    return [...this.#components.values()].filter(({ name }) => !this.#byName.has(name));
  }

  of(peer: string): Seat | undefined {
    return this.all.values().find((seat) => seat.peer === peer);
  }

  /** Gives the process's seat, or why it gets none. */
  take(peer: string, offer: Offer): Seat | string {
    if (offer.system !== this.#system) {
      return "its devices, its wires or its release of beamtwin are not the scheduler's";
    }
    const components = Array.from(offer.components.keys(), (name) => this.#components.get(name)!);
    const differing = components.filter((one) => componentDigest(one) !== offer.components.get(one.name));
    if (differing.length > 0) return `its parameters of ${namesOf(differing)} are not the scheduler's`;
    const seats = components.map(({ name }) => this.#byName.get(name));
    const taken = seats.findIndex((seat) => seat?.peer !== undefined);
    if (taken >= 0) return `${components[taken].name} runs in the process at ${seats[taken]!.offer.place} already`;

    const vacant = seats.find((seat) => seat !== undefined);
    if (vacant && (seats.some((seat) => seat !== vacant) || seats.length < vacant.components.length)) {
      return `a replacement must run just what the lost process did: ${namesOf(vacant.components, Infinity)}`;
    }
    if (vacant) return Object.assign(vacant, { peer, offer, replaced: true, deadline: undefined });
    const seat = { components, peer, offer, losses: 0 };
    this.all.add(seat);
    for (const { name } of components) this.#byName.set(name, seat);
    return seat;
  }

  /** Before the run has begun, so that other processes can share out its components anew. */
  remove(seat: Seat): void {
    this.all.delete(seat);
    for (const { name } of seat.components) this.#byName.delete(name);
  }
}
