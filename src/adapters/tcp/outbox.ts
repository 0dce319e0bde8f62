import type { Socket } from "node:net";
import type { Gate } from "../gate.ts";

/** Bytes owed to one client, above which it is not read from, and loses its periodic messages. */
const MOST_OWED = 32 * 1024;

/** What is on its way to one client. */
export class Outbox {
  readonly #socket: Socket;
  readonly #gate: Gate;
  /** The replies to commands that came together go out in one write. */
  #ready = "";
  /** Bytes that are ready, being written, or held back by a fault. */
  #owed = 0;
  #onEmptied: (() => void) | undefined;

  constructor(socket: Socket, gate: Gate) {
    this.#socket = socket;
    this.#gate = gate;
    socket.on("close", () => this.#onEmptied?.());
  }

  get full(): boolean {
    return this.#owed > MOST_OWED;
  }

  /** The client is gone. */
  get broken(): boolean {
    return this.#socket.destroyed;
  }

  /** Takes text with one character for each byte. */
  send(bytes: string): void {
    if (this.broken || this.#gate.silent) return;
    this.#owed += bytes.length;
    this.#gate.pass(() => {
      if (this.#ready === "") queueMicrotask(() => this.flush());
      this.#ready += bytes;
    });
  }

  /** Writes what is ready, without waiting for the present task to end. */
  flush(): void {
    const bytes = this.#ready;
    if (bytes === "") return;
    this.#ready = "";
    const done = (): void => void ((this.#owed -= bytes.length) === 0 && this.#onEmptied?.());
    if (this.broken || this.#gate.silent) done();
    else this.#socket.write(bytes, "latin1", done);
  }

  /** Ends when everything has been written, or never can be. For one caller at a time. */
  async emptied(): Promise<void> {
    if (this.#owed > 0 && !this.broken) await new Promise<void>((resolve) => this.#onEmptied = resolve);
  }
}
