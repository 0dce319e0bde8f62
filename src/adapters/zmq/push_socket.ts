import { describeFailure } from "../../spec/mod.ts";
import { accepting, writeAll } from "../accept.ts";
import type { Bind, Service } from "../transport.ts";
import { encodeMessage, nextPong, shakeHands } from "./zmtp.ts";

const MOST_QUEUED_BYTES = 64 * 2 ** 20;

/** Its parts are made only when a client is there to take them. */
export interface Message {
  parts(): readonly Uint8Array[] | Promise<readonly Uint8Array[]>;
  /** The bytes that it holds while it waits. */
  readonly size?: number;
}

/** ZeroMQ's PUSH: each message goes to one client, in turn. When the queue is full, the oldest is dropped. */
export class PushSocket {
  readonly bind: Bind = accepting((connection, closed) => this.#serve(connection, closed));
  readonly #service: Service;
  readonly #capacity: number;
  readonly #queue: Message[] = [];
  /** Clients with nothing to send, longest idle first. */
  readonly #idle = new Set<() => void>();
  #queuedBytes = 0;
  /** Messages that a fault is delaying. */
  #delayed = 0;
  #warned = false;

  constructor(capacity: number, service: Service) {
    this.#capacity = capacity;
    this.#service = service;
    // What a silence has kept in the queue need not wait for the next message.
    service.gate.onChange = () => this.#wakeOne();
  }

  push(message: Message): void {
    const { gate } = this.#service;
    if (gate.silent) return;
    if (this.#delayed >= this.#capacity || this.#delayed > 0 && this.#queuedBytes > MOST_QUEUED_BYTES) {
      return this.#warn();
    }
    this.#delayed++;
    this.#queuedBytes += message.size ?? 0;
    gate.pass(() => {
      this.#delayed--;
      this.#queue.push(message);
      while (this.#queue.length > this.#capacity || this.#queue.length > 1 && this.#queuedBytes > MOST_QUEUED_BYTES) {
        this.#take();
        this.#warn();
      }
      this.#wakeOne();
    });
  }

  #warn(): void {
    if (!this.#warned) {
      this.#service.log("warning: no client keeps up with its ZeroMQ stream, so messages are being dropped");
    }
    this.#warned = true;
  }

  #take(): Message | undefined {
    const message = this.#queue.shift();
    this.#queuedBytes -= message?.size ?? 0;
    return message;
  }

  #wakeOne(): void {
    const [wake] = this.#idle;
    this.#idle.delete(wake);
    wake?.();
  }

  async #serve(connection: Deno.Conn, closed: AbortSignal): Promise<void> {
    await shakeHands(connection).catch((thrown) => {
      this.#service.log.debug?.(describeFailure(thrown));
      throw thrown;
    });
    // A heartbeat's answer must not land in the middle of a message.
    let writing = Promise.resolve();
    const write = (pieces: readonly Uint8Array[]): Promise<void> =>
      writing = writing.then(async () => {
        for (const piece of pieces) await writeAll(connection, piece);
      });
    const answerHeartbeats = async (): Promise<void> => {
      while (true) {
        const pong = await nextPong(connection);
        if (!this.#service.gate.silent) await write([pong]);
      }
    };
    await Promise.race([answerHeartbeats(), this.#feed(write, closed)]);
  }

  async #feed(write: (pieces: readonly Uint8Array[]) => Promise<void>, closed: AbortSignal): Promise<void> {
    let wake = (): void => {};
    closed.addEventListener("abort", () => {
      this.#idle.delete(wake);
      wake();
    });
    while (!closed.aborted) {
      const message = this.#service.gate.silent ? undefined : this.#take();
      if (!message) {
        await new Promise<void>((resolve) => this.#idle.add(wake = resolve));
        continue;
      }
      if (this.#queue.length > 0) this.#wakeOne();
      const parts = await Promise.try(() => message.parts())
        .catch((thrown) => this.#service.log(`warning: a message could not be made: ${describeFailure(thrown)}`));
      try {
        if (parts) await write(encodeMessage(parts));
      } catch {
        // No client has had the whole of it.
        this.#queue.unshift(message);
        this.#queuedBytes += message.size ?? 0;
        break;
      }
    }
    if (this.#queue.length > 0) this.#wakeOne();
  }
}
