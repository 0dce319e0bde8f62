import { type Datum, type Message, NdArray } from "../../storage/mod.ts";
import type { Task } from "./activity.ts";

const MESSAGES = 1024;
const BYTES = 16 * 2 ** 20;
/** How far a queue may grow where its bound alone keeps the models from going on. */
const MOST_GROWTH = 1024;
const MOST_BYTES = 2 ** 30;

export interface Stamped extends Message {
  /** The number of the row or update that it descends from. Streams that meet are merged in this order. */
  readonly stamp: number;
}

/** Where a stream goes. A promise from `put` is awaited before the next, and comes only where there is a wait. */
export interface Sink<Item = Stamped> {
  put(item: Item, task: Task): void | Promise<void>;
  end(): void;
  /** Nobody is left to read it. */
  readonly isClosed: boolean;
}

export function sizeOf(datum: Datum): number {
  if (typeof datum === "string" || datum instanceof Uint8Array) return datum.length;
  if (datum instanceof NdArray) return datum.data.byteLength;
  let size = 16;
  if (Array.isArray(datum) || datum instanceof Map) { for (const item of datum.values()) size += sizeOf(item); }
  return size;
}

/** A bounded stream of messages: whoever puts into a full one waits. */
export class Queue<Item extends Message = Stamped> implements Sink<Item> {
  isClosed = false;
  isEnded = false;
  /** Called when a message or the end has come. */
  onNews?: () => void;
  #items: Item[] = [];
  #first = 0;
  #bytes = 0;
  #growth = 1;
  #sleepers: (() => void)[] = [];

  /** `name` is what a task is said to wait for, and `suppliers` are the components that its messages come from. */
  constructor(readonly name: string, readonly suppliers?: readonly string[]) {}

  get length(): number {
    return this.#items.length - this.#first;
  }

  get head(): Item | undefined {
    return this.#items[this.#first];
  }

  put(item: Item, task: Task): void | Promise<void> {
    if (this.isClosed || this.isEnded) return;
    if (this.length >= MESSAGES * this.#growth || this.#bytes >= BYTES * this.#growth) {
      const relieve = task.feedsOne ? undefined : () => this.#grow();
      return task.wait({ reason: `waits for room in ${this.name}`, relieve }, (wake) => this.#sleepers.push(wake))
        .then(() => this.put(item, task));
    }
    this.push(item);
  }

  /** Whatever the bound. */
  push(item: Item): void {
    if (this.isClosed) return;
    this.#items.push(item);
    this.#bytes += sizeOf(item.value);
    this.#wake();
    this.onNews?.();
  }

  /** The next message if one is there. */
  poll(): Item | undefined {
    const item = this.head;
    if (!item) return undefined;
    if (2 * ++this.#first >= this.#items.length) [this.#items, this.#first] = [this.#items.slice(this.#first), 0];
    this.#bytes -= sizeOf(item.value);
    this.#wake();
    return item;
  }

  /** The next message, or null at the end. With a time-out, in milliseconds, undefined once that has passed. */
  async take(task: Task, timeout?: number): Promise<Item | null | undefined> {
    const deadline = performance.now() + (timeout ?? Infinity);
    while (this.length === 0 && !this.isEnded && !this.isClosed) {
      if (performance.now() >= deadline) return undefined;
      const listen = (wake: () => void): number => this.#sleepers.push(wake);
      if (timeout === undefined) {
        await task.wait({ reason: `waits for ${this.name}`, suppliers: this.suppliers }, listen);
      } else {
        // A task that will go on by itself is not stuck, so this is no wait of its own.
        const { promise, resolve } = Promise.withResolvers<void>();
        const timer = setTimeout(resolve, deadline - performance.now());
        listen(resolve);
        await promise.finally(() => clearTimeout(timer));
        this.#sleepers = this.#sleepers.filter((wake) => wake !== resolve);
      }
    }
    return this.poll() ?? null;
  }

  end(): void {
    this.isEnded = true;
    this.#wake();
    this.onNews?.();
  }

  /** Gives what was never read. */
  close(): Item[] {
    const unread = this.#items.slice(this.#first);
    [this.isClosed, this.#items, this.#first, this.#bytes] = [true, [], 0, 0];
    this.#wake();
    return unread;
  }

  #grow(): boolean {
    if (this.#growth >= MOST_GROWTH || this.#bytes >= MOST_BYTES) return false;
    this.#growth *= 2;
    this.#wake();
    return true;
  }

  #wake(): void {
    if (this.#sleepers.length > 0) { for (const wake of this.#sleepers.splice(0)) wake(); }
  }
}

/** Puts an item into each of several sinks in order, and makes a promise only if one of them does. */
export function inTurn<Item>(
  items: readonly Item[],
  put: (item: Item, index: number) => void | Promise<void>,
  from = 0,
): void | Promise<void> {
  for (let index = from; index < items.length; index++) {
    const waiting = put(items[index], index);
    if (waiting) return waiting.then(() => inTurn(items, put, index + 1));
  }
}

/** One sink for several. `share` tells each its part of a message, if any. */
export function spread(sinks: readonly Sink[], share?: (message: Stamped) => readonly (Stamped | undefined)[]): Sink {
  if (sinks.length === 1 && !share) return sinks[0];
  return {
    put(message, task): void | Promise<void> {
      const parts = share?.(message);
      return inTurn(sinks, (sink, index) => {
        const part = parts ? parts[index] : message;
        return part && sink.put(part, task);
      });
    },
    end: () => sinks.forEach((sink) => sink.end()),
    get isClosed(): boolean {
      return sinks.every(({ isClosed }) => isClosed);
    },
  };
}

/** Each message to the next of the sinks. */
export function dealt(sinks: readonly Sink[]): Sink {
  let count = 0;
  return spread(sinks, (message) => {
    const turn = count++ % sinks.length;
    return sinks.map((_, index) => index === turn ? message : undefined);
  });
}

/** Tells how many messages have passed, once they end. */
export function counted(sink: Sink, tell: (count: number) => void): Sink {
  let count = 0;
  return {
    put: (message, task) => (count++, sink.put(message, task)),
    end: () => (tell(count), sink.end()),
    get isClosed(): boolean {
      return sink.isClosed;
    },
  };
}
