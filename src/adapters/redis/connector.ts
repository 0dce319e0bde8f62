import type { Buffer } from "node:buffer";
import { setTimeout as delay } from "node:timers/promises";
import type { Redis } from "npm:ioredis@6.2.0";
import { describeFailure, RunError } from "../../spec/mod.ts";
import { parseAddress, type RedisAddress } from "./address.ts";
import { decode } from "./codec.ts";
import { connect, RETRY } from "./connection.ts";
import { entryOf, type Operation, Operations, type RawEntry, type StreamEntry } from "./operations.ts";

/** Wall milliseconds for which a read of a stream waits; well below the connection's patience. */
const BLOCK = 1000;
const ENTRIES_AT_ONCE = 256;

export interface FollowOptions {
  /** Begins with the entries that are there already. */
  readonly fromStart?: boolean;
  /** Passes over all but the last of the entries that have come meanwhile. */
  readonly newestOnly?: boolean;
  /** Gives the fields as bytes. */
  readonly raw?: boolean;
}

type Subscriber = (message: unknown, channel: string) => void;
type Unsubscribe = () => Promise<void>;

/** Collects operations, which then run in one round trip with nothing between them. */
export type Pipeline =
  & { [Name in keyof Operations]: (...args: Parameters<Operations[Name]>) => Pipeline }
  & { execute(): Promise<unknown[]> };

type Immediate = {
  [Name in keyof Operations]: (
    ...args: Parameters<Operations[Name]>
  ) => Promise<ReturnType<Operations[Name]> extends Operation<infer Result> ? Result : never>;
};

/** Speaks to Redis as BEC's RedisConnector does. */
export type RedisConnector = Immediate & Link;

const operations = new Operations();

/** A method for each operation, which hands that to `take`. */
function methods(take: (make: () => Operation<unknown>) => unknown): Record<string, unknown> {
  const names = Object.getOwnPropertyNames(Operations.prototype).filter((name) => name !== "constructor");
  return Object.fromEntries(names.map((name) => [
    name,
    (...args: unknown[]) => take(() => Reflect.apply(Reflect.get(operations, name), operations, args)),
  ]));
}

/** A listener that throws must not take the connection with it. */
function tell<Args extends unknown[]>(listener: (...args: Args) => void, ...args: Args): void {
  try {
    listener(...args);
  } catch (thrown) {
    reportError(thrown);
  }
}

class Link implements AsyncDisposable {
  /** The server's URL, without the password. */
  readonly address: string;
  /** Told when the server goes away, and when it is back. Calls fail in between; subscriptions carry on after. */
  onConnection?: (up: boolean) => void;
  readonly #address: RedisAddress;
  readonly #redis: Redis;
  readonly #connections = new Set<Redis>();
  readonly #subscribers = { subscribe: new Map<string, Set<Subscriber>>(), psubscribe: new Map() };
  #subscribing?: Promise<Redis>;
  #up = true;
  #closed = false;

  constructor(address: RedisAddress, redis: Redis) {
    this.address = address.shown;
    this.#address = address;
    this.#connections.add(this.#redis = redis);
    redis.on("ready", () => this.#note(true)).on("close", () => this.#note(false));
    Object.assign(this, methods(async (make) => (await this.#execute([make()]))[0]));
  }

  pipeline(): Pipeline {
    const queued: Operation<unknown>[] = [];
    const pipeline = {
      ...methods((make) => (queued.push(make()), pipeline)),
      execute: () => this.#execute(queued.splice(0)),
    } as Pipeline;
    return pipeline;
  }

  subscribe(channel: string, listener: Subscriber): Promise<Unsubscribe> {
    return this.#listen("subscribe", channel, listener);
  }

  /** To all channels that match, as in `info/devices/readback/*`. */
  subscribePattern(pattern: string, listener: Subscriber): Promise<Unsubscribe> {
    return this.#listen("psubscribe", pattern, listener);
  }

  /** Calls back with each entry that is added to a stream from now on: once, in order, and across outages. */
  async follow(key: string, listener: (entry: StreamEntry) => void, options: FollowOptions = {}): Promise<Unsubscribe> {
    const [newest] = options.fromStart ? [] : (await this.#execute([operations.getLast(key)]))[0] as StreamEntry[];
    let last = newest?.id ?? "0-0";
    const redis = await this.#connect();
    const wanted = (): boolean => this.#connections.has(redis);
    const read = async (): Promise<void> => {
      while (wanted()) {
        const reply = await redis.callBuffer("xread", "COUNT", ENTRIES_AT_ONCE, "BLOCK", BLOCK, "STREAMS", key, last)
          .catch(() => wanted() ? delay(RETRY, null) : null) as [Buffer, RawEntry[]][] | null;
        for (const raw of reply?.[0][1].slice(options.newestOnly ? -1 : 0) ?? []) {
          last = String(raw[0]);
          if (wanted()) tell(listener, entryOf(raw, options.raw ? (bytes) => bytes : decode));
        }
      }
    };
    read();
    return () => Promise.resolve(this.#drop(redis));
  }

  /** Waits for the answers to the calls under way, and ends every subscription. */
  async close(): Promise<void> {
    this.#closed = true;
    await this.#redis.ping().catch(() => {});
    for (const redis of this.#connections) this.#drop(redis);
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  async #execute(queued: readonly Operation<unknown>[]): Promise<unknown[]> {
    const redis = this.#redis;
    const commands = queued.flatMap(({ commands }) => commands);
    let replies: unknown[];
    try {
      if (redis.status !== "ready") throw new Error(this.#closed ? "the connector is closed" : "it is not connected");
      if (commands.length === 1) replies = [await redis.callBuffer(...commands[0])];
      else {
        const pipeline = redis.pipeline();
        for (const command of [["multi"], ...commands, ["exec"]] as typeof commands) pipeline.callBuffer(...command);
        const answers = (await pipeline.exec())!;
        replies = answers.at(-1)![1] as unknown[];
        const failure = answers.find(([error]) => error)?.[0] ?? replies.find((reply) => reply instanceof Error);
        if (failure) throw failure;
      }
    } catch (cause) {
      throw new RunError(`Redis at ${this.address}: ${describeFailure(cause)}`, { cause });
    }
    let next = 0;
    return queued.map(({ commands, result }) => result(replies[(next += commands.length) - commands.length] as never));
  }

  async #listen(kind: "subscribe" | "psubscribe", name: string, listener: Subscriber): Promise<Unsubscribe> {
    const redis = await (this.#subscribing ??= this.#openSubscriber());
    const byName: Map<string, Set<Subscriber>> = this.#subscribers[kind];
    const listeners = byName.get(name) ?? new Set();
    byName.set(name, listeners.add(listener));
    const unsubscribe = async (): Promise<void> => {
      if (!listeners.delete(listener) || listeners.size > 0) return;
      byName.delete(name);
      await redis[kind === "subscribe" ? "unsubscribe" : "punsubscribe"](name).catch(() => {});
    };
    await redis[kind](name).catch(async (cause) => {
      await unsubscribe();
      throw new RunError(`Redis at ${this.address}: ${describeFailure(cause)}`, { cause });
    });
    return unsubscribe;
  }

  async #openSubscriber(): Promise<Redis> {
    const redis = await this.#connect().catch((thrown) => {
      this.#subscribing = undefined;
      throw thrown;
    });
    const deliver = (listeners: Set<Subscriber> | undefined, channel: Buffer, bytes: Buffer): void => {
      const message = decode(bytes);
      for (const listener of listeners ?? []) tell(listener, message, String(channel));
    };
    const { subscribe, psubscribe } = this.#subscribers;
    return redis.on("messageBuffer", (channel, bytes) => deliver(subscribe.get(String(channel)), channel, bytes))
      .on("pmessageBuffer", (pattern, channel, bytes) => deliver(psubscribe.get(String(pattern)), channel, bytes));
  }

  async #connect(): Promise<Redis> {
    const redis = await connect(this.#address);
    this.#connections.add(redis);
    if (!this.#closed) return redis;
    this.#drop(redis);
    throw new RunError(`Redis at ${this.address}: the connector is closed`);
  }

  #drop(redis: Redis): void {
    if (this.#connections.delete(redis)) redis.disconnect();
  }

  #note(up: boolean): void {
    if (up !== this.#up && !this.#closed) this.onConnection?.(this.#up = up);
    this.#up = up;
  }
}

export async function openConnector(url: string, password?: string): Promise<RedisConnector> {
  const address = parseAddress(url, password);
  return new Link(address, await connect(address)) as RedisConnector;
}
