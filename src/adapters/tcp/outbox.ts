import { Buffer } from "node:buffer";
import { writeAll } from "../accept.ts";
import type { Gate } from "../gate.ts";

/** Bytes owed to one client, above which it is not read from, and loses its periodic messages. */
const MOST_OWED = 32 * 1024;

/** What is on its way to one client. */
export class Outbox {
  readonly #connection: Deno.Conn;
  readonly #gate: Gate;
  #ready = "";
  /** Bytes that are ready, being written, or held back by a fault. */
  #owed = 0;
  #writing = false;
  #broken = false;
  #onProgress: (() => void) | undefined;

  constructor(connection: Deno.Conn, gate: Gate) {
    this.#connection = connection;
    this.#gate = gate;
  }

  get full(): boolean {
    return this.#owed > MOST_OWED;
  }

  /** The client is gone. */
  get broken(): boolean {
    return this.#broken;
  }

  /** Takes text with one character for each byte. */
  send(bytes: string): void {
    if (this.#broken || this.#gate.silent) return;
    this.#owed += bytes.length;
    this.#gate.pass(() => {
      this.#ready += bytes;
      if (!this.#writing) void this.#write();
    });
  }

  /** Ends when everything has been written, or never can be. For one caller at a time. */
  async emptied(): Promise<void> {
    while (this.#owed > 0 && !this.#broken) await new Promise<void>((resolve) => this.#onProgress = resolve);
  }

  async #write(): Promise<void> {
    this.#writing = true;
    try {
      while (this.#ready !== "") {
        const bytes = Buffer.from(this.#ready, "latin1");
        this.#ready = "";
        if (!this.#gate.silent) await writeAll(this.#connection, bytes);
        this.#owed -= bytes.length;
      }
    } catch {
      this.#broken = true;
    }
    this.#writing = false;
    this.#onProgress?.();
  }
}
