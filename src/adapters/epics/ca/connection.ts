import { Buffer } from "node:buffer";
import type { Socket } from "node:net";
import { setImmediate } from "node:timers";
import { describeFailure } from "../../../spec/mod.ts";
import { Circuit } from "./circuit.ts";
import type { Host } from "./host.ts";
import { Code, Command, type Message, readMessage, Violation } from "./messages.ts";
import { Sender } from "./sender.ts";

/** Only a put may be longer than a name needs. This is 16 Mi doubles, the longest waveform. */
const [MOST_PUT_BYTES, MOST_OTHER_BYTES] = [2 ** 27, 16 * 1024];
/** Replies that may wait for a client before it is no longer read from. */
const MOST_REPLY_BYTES = 256 * 1024;
/** Wall milliseconds of one client's requests before the clock and the others get their turn. */
const SLICE = 5;
/** Wall milliseconds that a client which broke the protocol has to read why. */
const LAST_WORDS = 1000;

/** Cuts a client's bytes into requests, and has each handled in turn, until the client leaves or breaks the protocol. */
export class Connection {
  readonly circuit: Circuit;
  readonly #socket: Socket;
  readonly #host: Host;
  readonly #sender: Sender;
  /** What is being handled, from `#at` on, and what has come since. */
  #bytes: Uint8Array = new Uint8Array(0);
  #view = new DataView(this.#bytes.buffer);
  #at = 0;
  #later: Uint8Array[] = [];
  /** Bytes that the next request still lacks. */
  #lacking = 0;
  #replyBytes = 0;
  #waiting = true;
  /** The client will send no more. */
  #ended = false;
  #restAt = 0;

  constructor(socket: Socket, host: Host, port: number) {
    this.#socket = socket;
    this.#host = host;
    this.#sender = new Sender(socket);
    this.circuit = new Circuit(host, this.#sender, port);
    socket.on("data", (bytes: Buffer) => this.#receive(bytes));
    // What came before the end is still obeyed: `caput` may leave right after its put.
    const end = (): void => {
      this.#ended = true;
      if (!this.#waiting) this.#goOn();
    };
    socket.on("end", end).on("error", end).on("close", () => this.circuit.close());
    host.whenSettled(this.#goOn);
  }

  #receive(bytes: Uint8Array): void {
    this.#later.push(bytes);
    this.#lacking -= bytes.length;
    if (this.#waiting) return void this.#socket.pause();
    if (this.#lacking <= 0) this.#goOn();
    // The runtime reads on for as long as a quick client has sent more.
    if (performance.now() < this.#restAt) return;
    this.#socket.pause();
    setImmediate(() => {
      this.#restAt = performance.now() + SLICE;
      this.#socket.resume();
    });
  }

  readonly #goOn = (): void => {
    const socket = this.#socket;
    this.#waiting = false;
    if (socket.destroyed) return;
    if (this.#later.length > 0 && this.#lacking <= 0) this.#gather();
    this.#host.catchUp();
    this.#sender.cork();
    let message: Message | undefined;
    try {
      while (!this.#waiting && (message = readMessage(this.#view, this.#at, this.#bytes.length))) {
        const puts = message.command === Command.WRITE || message.command === Command.WRITE_NOTIFY;
        const most = puts ? MOST_PUT_BYTES : MOST_OTHER_BYTES;
        if (message.end - message.start > most) {
          throw new Violation(`the message is above ${most} bytes`, Code.TOO_LARGE);
        }
        if ((this.#lacking = message.end - this.#bytes.length) > 0) break;
        this.#handle(message, puts);
      }
    } catch (thrown) {
      return this.#drop(message!, thrown);
    }
    if (this.#waiting) return;
    this.#sender.flush();
    if (this.#ended) this.#hangUp();
    else if (socket.isPaused()) socket.resume();
  };

  #gather(): void {
    const parts = this.#later.splice(0);
    if (this.#at < this.#bytes.length) parts.unshift(this.#bytes.subarray(this.#at));
    const bytes = this.#bytes = parts.length === 1 ? parts[0] : Buffer.concat(parts);
    this.#view = new DataView(bytes.buffer as ArrayBuffer, bytes.byteOffset, bytes.length);
    this.#at = 0;
  }

  #handle(message: Message, puts: boolean): void {
    const sender = this.#sender;
    const before = sender.waiting;
    if (before === 0) this.#replyBytes = 0;
    this.#at = message.end;
    this.circuit.handle(message, this.#bytes);
    this.#replyBytes += sender.waiting - before;
    // Events do not count, so a client that is behind with its images is still heard.
    if (this.#replyBytes > MOST_REPLY_BYTES && sender.full) {
      this.#waiting = true;
      this.#replyBytes = 0;
      sender.whenWritten(this.#goOn);
      sender.flush();
    } else if (puts) {
      // As in an IOC, the next request finds all the immediate effects of a put.
      this.#waiting = true;
      this.#host.whenSettled(this.#goOn);
    }
  }

  /** Whatever goes wrong with one client ends that one alone. */
  #drop(message: Message, thrown: unknown): void {
    this.#host.debug?.(`an EPICS client was dropped: ${describeFailure(thrown)}`);
    this.circuit.complain(message, thrown instanceof Violation ? thrown.code : Code.INTERNAL, describeFailure(thrown));
    this.#sender.flush();
    this.#hangUp();
  }

  #hangUp(): void {
    const socket = this.#socket;
    const timer = setTimeout(() => socket.destroy(), LAST_WORDS);
    this.#waiting = true;
    this.circuit.close();
    socket.once("close", () => clearTimeout(timer)).destroySoon();
  }
}
