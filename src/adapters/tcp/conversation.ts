import type { LineCommand, LineReply, LineTable } from "../../spec/mod.ts";
import { act, reasonOf } from "../tables/act.ts";
import { type Arguments, type Filler, fromBytes, NO_ARGUMENTS, toBytes } from "../tables/fill.ts";
import { answerAboutSystem } from "./inspect_system.ts";
import type { Candidate, Request } from "./matching.ts";
import type { Outbox } from "./outbox.ts";

/** Repeated replies that one client may have under way. */
const MOST_STREAMS = 64;

export type Command = LineCommand & Candidate;

function argumentsOf({ binary, pattern }: Command, match: RegExpExecArray): Arguments {
  return new Map(pattern.names.map((name) => {
    const bytes = match.groups?.[name] ?? match[Number(name)] ?? "";
    return [name, binary ? bytes : fromBytes(bytes)];
  }));
}

/** A line protocol's table at work for one client. It knows nothing of sockets. */
export class Conversation {
  readonly #table: LineTable;
  readonly #filler: Filler;
  readonly #outbox: Pick<Outbox, "send" | "full" | "broken">;
  readonly #format: readonly string[];
  /** Each calls one stream off. */
  readonly #streams = new Set<() => void>();
  /** Those of the streams that end by themselves. */
  readonly #finite = new Set<Promise<void>>();
  #ended = false;

  constructor(table: LineTable, filler: Filler, outbox: Pick<Outbox, "send" | "full" | "broken">) {
    this.#table = table;
    this.#filler = filler;
    this.#outbox = outbox;
    this.#format = table.format.split("%b").map(toBytes);
  }

  greet(): void {
    this.#filler.signals.simulation.clock.catchUp();
    for (const message of this.#table.on_connect) this.#reply(message, NO_ARGUMENTS);
  }

  /** Where it gives a promise, the next request has to wait for that. */
  answer({ command, match }: Request<Command>): Promise<void> | void {
    if (!command) return this.#reply({ reply: this.#table.unknown }, NO_ARGUMENTS);
    const args = argumentsOf(command, match!);
    try {
      if (command.system) {
        return this.#send(toBytes(answerAboutSystem(command.system, match![1], this.#filler.signals)));
      }
      const acting = act(command, args, this.#filler);
      return acting
        ? acting.then(() => this.#reply(command, args), (thrown) => this.#fail(thrown))
        : this.#reply(command, args);
    } catch (thrown) {
      this.#fail(thrown);
    }
  }

  /** Ends when each counted stream has sent its last. */
  async streamed(): Promise<void> {
    await Promise.all(this.#finite);
  }

  end(): void {
    this.#ended = true;
    for (const stop of this.#streams) stop();
  }

  #send(bytes: string): void {
    this.#outbox.send(this.#format[0] + bytes + this.#format[1]);
  }

  #fail(thrown: unknown): void {
    const reason = reasonOf(thrown);
    try {
      this.#send(this.#filler.bytes(this.#table.error, new Map([["error", reason]])));
    } catch {
      // The template names something that cannot be read either.
      this.#send(toBytes(reason));
    }
  }

  #reply(message: LineReply, args: Arguments): void {
    if (message.reply === undefined || this.#ended) return;
    try {
      if (message.every === undefined) this.#send(this.#filler.bytes(message.reply, args, message.binary));
      else this.#stream(message, message.every, args);
    } catch (thrown) {
      this.#fail(thrown);
    }
  }

  #stream({ reply, binary, times = Infinity, skip_first }: LineReply, every: number, args: Arguments): void {
    const { kernel } = this.#filler.signals.simulation;
    let left = Number(this.#filler.value(times, args));
    if (!(left >= 0)) throw new Error("the number of replies is not a count");
    if (this.#streams.size >= MOST_STREAMS) throw new Error(`${MOST_STREAMS} streams of replies are under way`);
    const { promise, resolve } = Promise.withResolvers<void>();
    let callOff: (() => void) | undefined;
    const stop = (): void => {
      callOff?.();
      this.#streams.delete(stop);
      this.#finite.delete(promise);
      resolve();
    };
    const beat = (skipped = false): void => {
      if (left-- >= 1 && !skipped && !this.#outbox.full) this.#reply({ reply, binary }, args);
      if (left < 1 || this.#outbox.broken) stop();
      else callOff = kernel.alarm(kernel.time + every, () => beat());
    };
    this.#streams.add(stop);
    if (left < Infinity) this.#finite.add(promise);
    beat(skip_first);
  }
}
