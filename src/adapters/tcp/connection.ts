import type { Buffer } from "node:buffer";
import type { Socket } from "node:net";
import { setImmediate } from "node:timers/promises";
import type { LineTable } from "../../spec/mod.ts";
import { type Filler, toBytes } from "../tables/fill.ts";
import type { Service } from "../transport.ts";
import { type Command, Conversation } from "./conversation.ts";
import { Framer } from "./framer.ts";
import { Outbox } from "./outbox.ts";

/** After a read of this size, and after this many commands, the clock and the other clients get their turns. */
const [FLOOD_BYTES, FLOOD_COMMANDS] = [8192, 64];

let lastTurn = Promise.resolve();

/** Floods queue for turns of the event loop, so that a turn stays short however many of them there are. */
function nextTurn(): Promise<void> {
  return lastTurn = lastTurn.then(() => setImmediate());
}

/** Carries one client's bytes to its conversation. Its commands are done in order, and wait while it does not read. */
export class Connection {
  readonly #socket: Socket;
  readonly #service: Service;
  readonly #outbox: Outbox;
  readonly #conversation: Conversation;
  readonly #framer: Framer<Command>;
  #timer: ReturnType<typeof setTimeout> | undefined;
  #waiting = false;
  /** Counted across reads, since the runtime reads on for as long as a quick client has sent more. */
  #commands = 0;
  /** The client will send no more. */
  #ended = false;

  constructor(socket: Socket, table: LineTable, commands: readonly Command[], filler: Filler, service: Service) {
    this.#socket = socket;
    this.#service = service;
    this.#outbox = new Outbox(socket, service.gate);
    this.#conversation = new Conversation(table, filler, this.#outbox);
    this.#framer = new Framer(commands, table.terminator && toBytes(table.terminator));
    socket.on("data", (bytes: Buffer) => this.#receive(bytes));
    // What came before a reset is obeyed, as before any other end.
    socket.on("end", () => this.#end()).on("error", () => this.#end());
    socket.on("close", () => {
      clearTimeout(this.#timer);
      this.#conversation.end();
    });
    this.#conversation.greet();
  }

  #receive(bytes: Buffer): void {
    if (!this.#service.gate.silent) this.#framer.push(bytes.toString("latin1"));
    if (bytes.length >= FLOOD_BYTES) void this.#after(nextTurn(), false);
    else this.#obey(false);
  }

  #end(): void {
    if (this.#ended) return;
    this.#ended = true;
    if (!this.#waiting) this.#obey(true);
  }

  /** Does the commands that have come. `paused` says that the client has stopped sending. */
  #obey(paused: boolean): void {
    const { gate, log } = this.#service;
    if (this.#timer !== undefined) this.#timer = void clearTimeout(this.#timer);
    // We have hung up, and not the client.
    if (this.#socket.destroyed && !this.#socket.errored) return;
    for (let request; (request = this.#framer.next(paused));) {
      if (gate.silent) continue;
      log.debug?.(`received ${JSON.stringify(request.bytes)}`);
      const answering = this.#conversation.answer(request);
      if (++this.#commands % FLOOD_COMMANDS === 0) {
        return void this.#after(Promise.all([answering, nextTurn()]), paused);
      }
      if (answering || this.#outbox.full) return void this.#after(answering, paused);
    }
    this.#outbox.flush();
    if (this.#ended) void this.#finish();
    else if (this.#framer.patience !== undefined) {
      // After a long tick the timer is due before the socket has been looked at.
      const lookFirst = (): void => void (this.#timer = setTimeout(() => this.#obey(true), 1));
      this.#timer = setTimeout(lookFirst, this.#framer.patience);
    }
  }

  /** Reads nothing until `work` is done and the client has taken its answers, and then goes on. */
  async #after(work: Promise<unknown> | void, paused: boolean): Promise<void> {
    clearTimeout(this.#timer);
    this.#waiting = true;
    this.#socket.pause();
    await work;
    if (this.#outbox.full) await this.#outbox.emptied();
    this.#waiting = false;
    this.#obey(paused || this.#ended);
    if (!this.#waiting) this.#socket.resume();
  }

  /** A client that has only shut its sending side, as `nc` does, still gets its answers. */
  async #finish(): Promise<void> {
    await this.#conversation.streamed();
    this.#conversation.end();
    await this.#outbox.emptied();
    this.#socket.destroy();
  }
}
