import { writeAll } from "../../accept.ts";
import type { Gate } from "../../gate.ts";
import { MessageWriter } from "./messages.ts";

/** Bytes owed to one client, above which its events wait and only their latest values are kept. */
const MOST_OWED = 256 * 1024;

/** What is on its way to one client. All that is added in one turn of the event loop goes in one write. */
export class Sender {
  /** Called whenever bytes have gone. */
  onProgress: () => void = () => {};
  readonly #connection: Deno.Conn;
  #filling = new MessageWriter();
  #sending = new MessageWriter();
  /** Bytes that a fault holds back. */
  #delayed = 0;
  #writing: Promise<void> | undefined;
  #corked = false;
  #onTurn: (() => void) | undefined;

  constructor(connection: Deno.Conn) {
    this.#connection = connection;
  }

  /** Add to it at once, and keep no hold of it. */
  get out(): MessageWriter {
    if (!this.#corked) this.#writing ??= Promise.resolve().then(() => this.#write());
    return this.#filling;
  }

  /** Bytes that are waiting behind the write under way. */
  get waiting(): number {
    return this.#filling.length;
  }

  get full(): boolean {
    return this.#filling.length + this.#sending.length + this.#delayed > MOST_OWED;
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

  /** Nothing is sent until `uncork`, so that the replies to one batch of requests leave together. */
  cork(): void {
    this.#corked = true;
  }

  uncork(): void {
    this.#corked = false;
    if (this.#filling.length > 0) this.#writing ??= this.#write();
  }

  /** Uncorks, and ends when all that has been added so far is written, or never can be. */
  async sent(): Promise<void> {
    this.uncork();
    const turns = Number(this.#filling.length > 0) + Number(this.#sending.length > 0);
    for (let turn = 0; turn < turns && this.#writing; turn++) await new Promise<void>((go) => this.#onTurn = go);
  }

  async #write(): Promise<void> {
    do {
      [this.#sending, this.#filling] = [this.#filling, this.#sending];
      // The reading side learns by itself that the client has gone.
      await writeAll(this.#connection, this.#sending.written).catch(() => {});
      this.#sending.cut();
      this.#onTurn?.();
      this.#onTurn = undefined;
      this.onProgress();
    } while (this.#filling.length > 0);
    this.#writing = undefined;
  }
}
