import type { Socket } from "node:net";
import type { Gate } from "../../gate.ts";
import { MessageWriter } from "./messages.ts";

/** Bytes owed to one client, above which its events wait and only their latest values are kept. */
const MOST_OWED = 256 * 1024;
const NOTHING = new Uint8Array(0);

/** What is on its way to one client. All that is added in one go leaves in one write. */
export class Sender {
  /** Called when bytes have gone that had made it full. */
  onRoom: () => void = () => {};
  readonly #socket: Socket;
  #out = new MessageWriter();
  /** Bytes that a fault holds back. */
  #delayed = 0;
  /** A flush is sure to come. */
  #corked = false;
  /** The socket has not taken the last write yet. */
  #blocked = false;
  #onWritten: (() => void) | undefined;

  constructor(socket: Socket) {
    this.#socket = socket;
  }

  /** Add to it at once, and keep no hold of it. */
  get out(): MessageWriter {
    if (!this.#corked) queueMicrotask(() => this.flush());
    this.#corked = true;
    return this.#out;
  }

  /** Bytes that have not been given to the socket. */
  get waiting(): number {
    return this.#out.length + this.#delayed;
  }

  get full(): boolean {
    return this.waiting + this.#socket.writableLength > MOST_OWED;
  }

  /** Passes what `write` adds through the gate of a device that has a fault. */
  through(gate: Gate, write: (out: MessageWriter) => void): void {
    if (gate.silent) return;
    const { out } = this;
    const start = out.length;
    write(out);
    const bytes = out.bytes.slice(start, out.length);
    out.cut(start);
    this.#delayed += bytes.length;
    gate.pass(() => {
      this.#delayed -= bytes.length;
      this.out.append(bytes);
    });
  }

  /** Promises a `flush`, so that the replies to one batch of requests leave together. */
  cork(): void {
    this.#corked = true;
  }

  flush(): void {
    this.#corked = this.#blocked;
    if (this.#blocked || this.#out.length === 0) return;
    const socket = this.#socket;
    const wasFull = this.full;
    if (socket.writable) socket.write(this.#out.written);
    if (socket.writableLength === 0 || !socket.writable) {
      this.#out.cut();
      // Not at once, or a client that reads quickly would keep everyone else waiting.
      if (wasFull) setTimeout(() => this.#resume());
      return;
    }
    this.#out = new MessageWriter();
    this.#blocked = this.#corked = true;
    socket.write(NOTHING, () => this.#resume());
  }

  /** Calls back once the client has taken some of what it is owed. For one caller at a time. */
  whenWritten(callback: () => void): void {
    this.#onWritten = callback;
  }

  #resume(): void {
    const callback = this.#onWritten;
    this.#onWritten = undefined;
    this.#blocked = this.#socket.writable && this.#socket.writableLength > 0;
    this.flush();
    if (!this.#socket.writable) return;
    this.onRoom();
    callback?.();
  }
}
