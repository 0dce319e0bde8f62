import { setTimeout as sleep } from "node:timers/promises";
import { describeFailure } from "../../spec/mod.ts";
import type { Endpoint } from "../workflow/model.ts";
import type { Deadlocks } from "./deadlocks.ts";
import { DEVICES } from "./link_plan.ts";
import type { Registrant } from "./manager.ts";
import { type Message, pack, unpackMessage } from "./messages.ts";
import { Client } from "./transport.ts";

export const NEXT_MESSAGE = 21;
/** Wall milliseconds. A lost connection is mostly a crash, which the program's exit tells better. */
const FOR_THE_EXIT = 10_000;

interface Connection {
  readonly client: Promise<Client>;
  /** The devices' ends on which the instance has yet to close. */
  readonly open: Set<string>;
}

/** The devices' connections to the instances that they receive from. */
export class Peers {
  readonly #registrants: ReadonlyMap<string, Registrant>;
  readonly #deadlocks: Deadlocks;
  readonly #endsAt: (instance: string) => string[];
  readonly #connections = new Map<string, Connection>();

  constructor(
    registrants: ReadonlyMap<string, Registrant>,
    deadlocks: Deadlocks,
    endsAt: (instance: string) => string[],
  ) {
    this.#registrants = registrants;
    this.#deadlocks = deadlocks;
    this.#endsAt = endsAt;
  }

  /** The next message for an end, or undefined once its port has closed. A resumed program repeats the first `skip`. */
  async receive({ instance }: Endpoint, end: string, skip: number): Promise<Message | undefined> {
    const { client, open } = this.#connectionTo(instance);
    try {
      while (open.has(end)) {
        const message = unpackMessage(await (await client).ask(pack([BigInt(NEXT_MESSAGE), end])));
        if (message === "closed" && open.delete(end) && open.size === 0) await (await client).close();
        if (typeof message === "object" && message.number >= skip) return message;
      }
    } catch (cause) {
      await sleep(FOR_THE_EXIT, undefined, { ref: false });
      throw new Error(`cannot receive from ${instance}: ${describeFailure(cause)}`, { cause });
    }
  }

  /** Waits, and lets it be known in case of a deadlock. */
  async waitFor<Result>({ instance, port }: Endpoint, work: Promise<Result>): Promise<Result> {
    this.#deadlocks.set(DEVICES, { peer: instance, port });
    try {
      return await work;
    } finally {
      this.#deadlocks.set(DEVICES, undefined);
    }
  }

  ended(instance: string): Promise<void> {
    return this.#registrants.get(instance)!.instance.ended.promise;
  }

  close(): void {
    for (const { client } of this.#connections.values()) client.then((one) => one.close(), () => {});
  }

  #connectionTo(instance: string): Connection {
    if (!this.#connections.has(instance)) {
      const client = this.#registrants.get(instance)!.locations.promise.then(([first]) => Client.connect(first));
      this.#connections.set(instance, { client, open: new Set(this.#endsAt(instance)) });
    }
    return this.#connections.get(instance)!;
  }
}
