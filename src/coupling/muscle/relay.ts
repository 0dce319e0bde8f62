import { type Endpoint, endpointsOf } from "../workflow/model.ts";
import type { Registrant, Wiring } from "./manager.ts";
import { packClosing, unpackMessage } from "./messages.ts";
import { Client } from "./transport.ts";

const nameOf = ({ instance, port, slot }: Endpoint): string =>
  `${instance}.${port}${slot === undefined ? "" : `[${slot}]`}`;

/**
 * Where `last` leads onto the outermost timeline, libmuscle 0.11 sends the kept message in place of the port's closing,
 * which the receiver then waits for. So that receiver fetches through here, and is given the closing too. It has one
 * location for each peer, so its other conduits from the same instance also pass through.
 */
export class Relay {
  readonly #registrants: ReadonlyMap<string, Registrant>;
  /** Each is a sending and a receiving instance. */
  readonly #pairs = new Set<string>();
  /** By receiving end. */
  readonly #routes = new Map<string, { from: Endpoint; sendsOnce: boolean }>();
  /** By receiving end; null once the sender has no more for it. */
  readonly #clients = new Map<string, Client | null>();

  constructor({ model, timelines }: Omit<Wiring, "relay">, registrants: ReadonlyMap<string, Registrant>) {
    this.#registrants = registrants;
    const unclosed = new Set(
      model.conduits.filter((conduit) => conduit.filters.includes("last") && timelines.filtered(conduit).length === 0),
    );
    if (unclosed.size === 0) return;
    for (const [from, to] of [...unclosed].flatMap((conduit) => endpointsOf(model, conduit))) {
      this.#pairs.add(`${from.instance} ${to.instance}`);
    }
    for (const conduit of model.conduits) {
      for (const [from, to] of endpointsOf(model, conduit)) {
        if (!this.isBetween(from.instance, to.instance)) continue;
        this.#routes.set(nameOf(to), { from, sendsOnce: unclosed.has(conduit) });
      }
    }
  }

  isBetween(sender: string, receiver: string): boolean {
    return this.#pairs.has(`${sender} ${receiver}`);
  }

  /** The reply to a request for the next message to `end`. */
  async fetch(end: string, request: Uint8Array): Promise<Uint8Array> {
    // Between two vector ports, only the programs know of slots.
    const { from, sendsOnce } = this.#routes.get(end) ?? this.#routes.get(end.replace(/\[\d+\]$/, ""))!;
    let client = this.#clients.get(end);
    // Messages that have passed a `last` are all numbered -1.
    if (client === null) return packClosing(nameOf(from), end, -1, true);
    client ??= await Client.connect((await this.#registrants.get(from.instance)!.locations.promise)[0]);
    this.#clients.set(end, client);
    const reply = await client.ask(request);
    if (sendsOnce || unpackMessage(reply) === "closed") {
      this.#clients.set(end, null);
      await client.close();
    }
    return reply;
  }

  close(): void {
    for (const client of this.#clients.values()) client?.close();
  }
}
