import type { Host } from "./host.ts";
import { Command, type Message, MessageWriter, MINOR_VERSION, readMessage, readText } from "./messages.ts";

const DO_REPLY = 10;
/** Tells the client to use the address that the reply came from. */
const SENDERS_ADDRESS = 0xffffffff;

export function answerSearch(
  out: MessageWriter,
  { type, count, p1: id, start, end }: Message,
  bytes: Uint8Array,
  host: Pick<Host, "find">,
  port: number,
  transport: "tcp" | "udp",
): void {
  if (host.find(readText(bytes.subarray(start, end)))) {
    const at = out.add(Command.SEARCH, port, 0, SENDERS_ADDRESS, id, transport === "udp" ? 2 : 0);
    if (transport === "udp") out.view.setUint16(at, MINOR_VERSION);
  } else if (transport === "tcp" && type === DO_REPLY) out.add(Command.NOT_FOUND, type, count, id, id);
}

/** The most that a reply holds, so that no network has to split it. */
const MOST_DATAGRAM_BYTES = 1024;

/** The replies to a datagram of searches. Names that are not served get none, and nor does nonsense. */
export function answerDatagram(bytes: Uint8Array, host: Pick<Host, "find">, port: number): Uint8Array[] {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const found = new MessageWriter();
  let version = { type: 0, p1: 0 };
  for (
    let at = 0, message;
    (message = readMessage(view, at, bytes.length)) && message.end <= bytes.length;
    at = message.end
  ) {
    if (message.command === Command.VERSION) version = message;
    else if (message.command === Command.SEARCH) answerSearch(found, message, bytes, host, port, "udp");
  }
  const replies = [];
  // Each answer takes 24 bytes, after the 16 that give back the client's sequence number.
  for (let at = 0, step = MOST_DATAGRAM_BYTES - 16; at < found.length; at += step) {
    const reply = new MessageWriter();
    reply.add(Command.VERSION, version.type, MINOR_VERSION, version.p1, 0);
    reply.append(found.written.subarray(at, at + step));
    replies.push(reply.written);
  }
  return replies;
}
