import { receiveMessageOnPort } from "node:worker_threads";
import { RunError } from "../../spec/mod.ts";
import type { LinkEvent, Order, Setup } from "./link_thread.ts";
import type { PeerEvent } from "./post.ts";

/** Wall milliseconds for which an answer is still awaited after Ctrl-C. */
const AFTER_INTERRUPT = 5000;
/** Wall milliseconds between two looks at what has come, if nothing rings. */
const LOOK = 100;
/** Wall milliseconds between two mentions of what a process is waiting for. */
export const REMINDER = 10_000;

export interface LinkOptions {
  readonly brokers: readonly string[];
  /** Processes hear only those that give the same. */
  readonly run: string;
  readonly log: (line: string) => void;
}

/** A process's way to the others of its run, through Kafka. */
export class Link {
  /** Told of each event. What it throws fails the link. */
  onPeer: (event: PeerEvent) => void = () => {};
  /** Called several times a second, also while it blocks. What it throws fails the link. */
  onLook?: () => void;
  onFailure?: (failure: Error) => void;
  failure?: Error;
  /** When Ctrl-C or its kin came. */
  interruptedAt?: number;
  readonly #options: LinkOptions;
  readonly #thread: Worker;
  readonly #bell = new Int32Array(new SharedArrayBuffer(4));
  readonly #events: MessagePort;
  readonly #states = new Set<string>();
  readonly #looking = setInterval(() => this.#drain(), LOOK);
  #changed = Promise.withResolvers<void>();

  private constructor(thread: Worker, options: LinkOptions, { reads, writes }: Pick<Setup, "reads" | "writes">) {
    const { port1, port2: events } = new MessageChannel();
    const { brokers, run } = this.#options = options;
    this.#thread = thread;
    this.#events = port1;
    thread.onmessage = () => this.#drain();
    thread.onerror = (event) => {
      event.preventDefault();
      this.#states.add("closed");
      this.#fail(new RunError(`the Kafka client failed: ${event.message}`));
      this.#drain();
    };
    thread.postMessage({ brokers, run, reads, writes, bell: this.#bell, events } satisfies Setup, [events]);
  }

  static async start(options: LinkOptions, topics: Pick<Setup, "reads" | "writes">): Promise<Link> {
    return new Link((await import("./link_thread.ts")).startThread(), options, topics);
  }

  get isReady(): boolean {
    return this.#states.has("ready");
  }

  order(order: Order): void {
    this.#thread.postMessage(order);
  }

  /** Throws if the link fails first, or the user interrupts. */
  async until(done: () => boolean): Promise<void> {
    while (!done()) {
      if (this.interruptedAt !== undefined) this.#fail(new RunError("interrupted"));
      if (this.failure) throw this.failure;
      await this.#changed.promise;
    }
  }

  /** The same, with nothing else happening in this thread meanwhile. */
  block(done: () => boolean): void {
    for (const began = performance.now();;) {
      const rung = Atomics.load(this.#bell, 0);
      this.#drain();
      if (done()) return;
      if (performance.now() - Math.max(began, this.interruptedAt ?? Infinity) > AFTER_INTERRUPT) {
        this.#fail(new RunError("interrupted while waiting for another process"));
      }
      if (this.failure) throw this.failure;
      Atomics.wait(this.#bell, 0, rung, LOOK);
    }
  }

  /** Gives the last messages a moment to arrive, and says that it leaves. */
  async close(): Promise<void> {
    this.onPeer = () => {};
    this.onLook = this.onFailure = undefined;
    clearInterval(this.#looking);
    if (this.isReady) this.order({ close: true });
    while (this.isReady && !this.#states.has("closed")) await this.#changed.promise;
    this.#thread.terminate();
    this.#events.close();
  }

  #drain(): void {
    let next: { message: LinkEvent } | undefined;
    do {
      next = receiveMessageOnPort(this.#events as never);
      try {
        if (next) this.#take(next.message);
        else this.onLook?.();
      } catch (thrown) {
        this.#fail(thrown as Error);
      }
    } while (next);
    this.#changed.resolve();
    this.#changed = Promise.withResolvers();
  }

  #take(event: LinkEvent): void {
    if ("failure" in event) throw new RunError(event.failure);
    if (!("state" in event)) return this.onPeer(event);
    const { brokers, log } = this.#options;
    this.#states.add(event.state);
    if (event.state === "interrupted") this.interruptedAt ??= performance.now();
    if (event.state === "away") log(`warning: Kafka at ${brokers} has gone away; the run waits for it`);
    if (event.state === "back") log(`Kafka at ${brokers} is back`);
  }

  #fail(failure: Error): void {
    if (!this.failure) this.onFailure?.(this.failure = failure);
    this.failure ??= failure;
  }
}
