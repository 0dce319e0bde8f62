import { createServer, type Socket } from "node:net";
import { describeFailure } from "../../spec/mod.ts";
import { openServer } from "../open_server.ts";
import type { Bind, Service } from "../transport.ts";
import { Peer } from "./zmtp.ts";

const MOST_QUEUED_BYTES = 64 * 2 ** 20;

/** Its parts are made only when a client is there to take them. */
export interface Message {
  parts(): readonly Uint8Array[] | Promise<readonly Uint8Array[]>;
  /** The bytes that it holds while it waits. */
  readonly size?: number;
}

/** ZeroMQ's PUSH: each message goes to one client, in turn. When the queue is full, the oldest is dropped. */
export class PushSocket {
  readonly bind: Bind = (host, port) =>
    openServer(createServer({ noDelay: true }, (socket) => this.#serve(socket)), host, port, this.#service.log);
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

  /** Whatever goes wrong with one client ends that one alone. */
  async #serve(socket: Socket): Promise<void> {
    const { gate, log } = this.#service;
    const peer = new Peer(socket.on("error", () => {}));
    try {
      await peer.shakeHands();
      await Promise.race([peer.answerHeartbeats(() => gate.silent), this.#feed(peer, socket)]);
    } catch (thrown) {
      log.debug?.(describeFailure(thrown));
    }
    socket.destroy();
  }

  async #feed(peer: Peer, socket: Socket): Promise<void> {
    let wake = (): void => {};
    socket.on("close", () => {
      this.#idle.delete(wake);
      wake();
    });
    while (!socket.destroyed) {
      const message = this.#service.gate.silent ? undefined : this.#take();
      if (!message) {
        await new Promise<void>((resolve) => this.#idle.add(wake = resolve));
        continue;
      }
      if (this.#queue.length > 0) this.#wakeOne();
      const parts = await Promise.try(() => message.parts())
        .catch((thrown) => this.#service.log(`warning: a message could not be made: ${describeFailure(thrown)}`));
      try {
        if (parts) await peer.send(parts);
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
