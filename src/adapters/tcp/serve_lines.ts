import { Buffer } from "node:buffer";
import { setImmediate } from "node:timers/promises";
import { compilePattern } from "../../config/mod.ts";
import type { LineTable } from "../../spec/mod.ts";
import { accepting } from "../accept.ts";
import { Filler, toBytes } from "../tables/fill.ts";
import type { Bind, Service } from "../transport.ts";
import { Conversation } from "./conversation.ts";
import { Framer } from "./framer.ts";
import { Outbox } from "./outbox.ts";

const READ_BYTES = 8192;

/** What `reading` gives, or undefined if that takes longer than `patience` milliseconds. */
async function within(patience: number, reading: Promise<number | null>): Promise<number | null | undefined> {
  const { promise, resolve } = Promise.withResolvers<undefined>();
  // After a long tick the timer is due before the socket has been looked at.
  let timer = setTimeout(() => timer = setTimeout(() => resolve(undefined), 1), patience);
  try {
    return await Promise.race([reading, promise]);
  } finally {
    clearTimeout(timer);
  }
}

/** Serves a line protocol over TCP. Each client's commands are done in order, and wait while it does not read. */
export function serveLines(table: LineTable, { signals, gate, log }: Service): Bind {
  const commands = table.commands.map((command) => ({
    ...command,
    pattern: compilePattern(command.match, command.binary),
  }));
  const filler = new Filler(signals);

  return accepting(async (connection, closed) => {
    const outbox = new Outbox(connection, gate);
    const conversation = new Conversation(table, filler, outbox);
    const framer = new Framer(commands, table.terminator && toBytes(table.terminator));
    const buffer = Buffer.allocUnsafeSlow(READ_BYTES);
    closed.addEventListener("abort", () => conversation.end());
    conversation.greet();

    let reading: Promise<number | null> | undefined;
    let count: number | null | undefined;
    do {
      // A reset ends the client's turn like any other end, also while the read waits behind a command.
      reading ??= connection.read(buffer).catch(() => null);
      count = await (framer.patience === undefined ? reading : within(framer.patience, reading));
      if (count !== undefined) reading = undefined;
      if (count && !gate.silent) framer.push(buffer.toString("latin1", 0, count));
      for (let request; !closed.aborted && (request = framer.next(!count));) {
        if (gate.silent) continue;
        log.debug?.(`received ${JSON.stringify(request.bytes)}`);
        const answering = conversation.answer(request);
        if (answering) await answering;
        if (outbox.full) await outbox.emptied();
      }
      // A flood must leave the clock and the other clients their turns.
      if (count === READ_BYTES) await setImmediate();
    } while (count !== null && !closed.aborted);
    // A client that has only shut its sending side, as `nc` does, still gets its answers.
    await conversation.streamed();
    conversation.end();
    await outbox.emptied();
  });
}
