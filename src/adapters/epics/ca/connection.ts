import { setImmediate } from "node:timers/promises";
import { type Circuit, Violation } from "./circuit.ts";
import type { Host } from "./host.ts";
import { Code, Command, type Message, readMessage } from "./messages.ts";
import type { Sender } from "./sender.ts";

const FIRST_BYTES = 16 * 1024;
/** Only a put may be longer than a name needs. This is 16 Mi doubles, the longest waveform. */
const [MOST_PUT_BYTES, MOST_OTHER_BYTES] = [2 ** 27, 16 * 1024];
/** Replies that may wait for a client before it is no longer read from. */
const MOST_WAITING = 64 * 1024;
/** Wall milliseconds of one client's requests before the clock and the others get their turn. */
const SLICE = 5;

/** Cuts a client's bytes into requests, and has each handled in turn, until the client leaves or breaks the protocol. */
export async function converse(connection: Deno.Conn, circuit: Circuit, sender: Sender, host: Host): Promise<void> {
  let bytes = new Uint8Array(FIRST_BYTES);
  let view = new DataView(bytes.buffer);
  let filled = 0;
  let message: Message | undefined;
  let restAt = 0;
  try {
    await host.settled();
    for (let count; (count = await connection.read(filled === 0 ? bytes : bytes.subarray(filled))) !== null;) {
      filled += count;
      host.catchUp();
      sender.cork();
      let at = 0;
      let owed = 0;
      while ((message = readMessage(view, at, filled))) {
        const puts = message.command === Command.WRITE || message.command === Command.WRITE_NOTIFY;
        const most = puts ? MOST_PUT_BYTES : MOST_OTHER_BYTES;
        if (message.end - message.start > most) {
          throw new Violation(`the message is above ${most} bytes`, Code.TOO_LARGE);
        }
        if (message.end > filled) break;
        at = message.end;
        const before = sender.waiting;
        const acting = circuit.handle(message, bytes);
        if (acting) await acting;
        if ((owed += Math.max(0, sender.waiting - before)) < MOST_WAITING) continue;
        await sender.sent();
        sender.cork();
        owed = 0;
      }
      if (sender.full) await sender.sent();
      else sender.uncork();

      // The buffer grows only as the bytes of a long message really come.
      const rest = bytes.subarray(at, filled);
      const size = rest.length === bytes.length ? 2 * bytes.length : rest.length === 0 ? FIRST_BYTES : bytes.length;
      if (size !== bytes.length) {
        view = new DataView((bytes = new Uint8Array(size)).buffer);
        bytes.set(rest);
      } else if (at > 0) bytes.copyWithin(0, at, filled);
      filled = rest.length;
      // A read that finds bytes waiting does not pass through the event loop.
      if (performance.now() > restAt) {
        await setImmediate();
        restAt = performance.now() + SLICE;
      }
    }
  } catch (thrown) {
    if (!(thrown instanceof Violation)) throw thrown;
    host.debug?.(`EPICS client dropped: ${thrown.message}`);
    circuit.complain(message!, thrown.code, thrown.message);
  } finally {
    circuit.close();
  }
  await sender.sent();
}
