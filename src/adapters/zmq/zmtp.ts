// ZMTP 3.0 with the NULL mechanism (https://rfc.zeromq.org/spec/23/), as far as a bound PUSH socket needs it.
import { Buffer } from "node:buffer";
import { writeAll } from "../accept.ts";

const [MORE, LONG, COMMAND] = [1, 2, 4];
const GREETING_BYTES = 64;
/** A PULL socket sends only short commands. */
const LONGEST_COMMAND = 65536;
/** Parts below this are copied into one write with their neighbours. */
const SMALL_PART = 16384;

function header(flags: number, size: number): Buffer {
  if (size < 256) return Buffer.from([flags, size]);
  const bytes = Buffer.alloc(9, flags | LONG);
  bytes.writeBigUInt64BE(BigInt(size), 1);
  return bytes;
}

function command(name: string, data: Uint8Array): Buffer {
  return Buffer.concat([
    header(COMMAND, 1 + name.length + data.length),
    Buffer.from([name.length]),
    Buffer.from(name),
    data,
  ]);
}

/** The writes that send a multipart message. */
export function encodeMessage(parts: readonly Uint8Array[]): Uint8Array[] {
  const writes: Uint8Array[] = [];
  const small: Uint8Array[] = [];
  for (const [index, part] of parts.entries()) {
    small.push(header(index + 1 < parts.length ? MORE : 0, part.length));
    if (part.length < SMALL_PART) small.push(part);
    else writes.push(Buffer.concat(small.splice(0)), part);
  }
  return [...writes, Buffer.concat(small)];
}

async function readExactly(connection: Deno.Conn, size: number): Promise<Buffer> {
  const bytes = Buffer.alloc(size);
  for (let done = 0; done < size;) {
    const count = await connection.read(bytes.subarray(done));
    if (count === null) throw new Error("the client has left");
    done += count;
  }
  return bytes;
}

/** Throws at anything else, which a PULL socket never sends. */
async function readCommand(connection: Deno.Conn): Promise<{ name: string; data: Buffer }> {
  const [flags] = await readExactly(connection, 1);
  const length = await readExactly(connection, flags & LONG ? 8 : 1);
  const size = flags & LONG ? Number(length.readBigUInt64BE()) : length[0];
  if (!(flags & COMMAND) || size === 0 || size > LONGEST_COMMAND) throw new Error("the client sent no ZMTP command");
  const body = await readExactly(connection, size);
  return { name: body.toString("latin1", 1, 1 + body[0]), data: body.subarray(1 + body[0]) };
}

/** Throws unless the client is a PULL socket without security. */
export async function shakeHands(connection: Deno.Conn): Promise<void> {
  const greeting = Buffer.alloc(GREETING_BYTES);
  greeting.write("\xff\0\0\0\0\0\0\0\x01\x7f\x03\0NULL", "latin1");
  await writeAll(connection, greeting);
  if ((await readExactly(connection, 1))[0] !== 0xff) throw new Error("the client does not speak ZMTP");
  const rest = await readExactly(connection, GREETING_BYTES - 1);
  if (!(rest[8] & 1) || rest[9] < 3 || rest.toString("latin1", 11, 16) !== "NULL\0") {
    throw new Error("the client does not speak ZMTP 3 without security");
  }
  await writeAll(connection, command("READY", Buffer.from("\x0bSocket-Type\0\0\0\x04PUSH", "latin1")));
  const { name, data } = await readCommand(connection);
  if (name !== "READY" || !data.toString("latin1").toLowerCase().includes("\x0bsocket-type\0\0\0\x04pull")) {
    throw new Error("the client is not a PULL socket");
  }
}

/** Waits for the client's next heartbeat, and gives the answer to it. Throws when the client leaves. */
export async function nextPong(connection: Deno.Conn): Promise<Uint8Array> {
  while (true) {
    const { name, data } = await readCommand(connection);
    if (name === "PING") return command("PONG", data.subarray(2, 18));
  }
}
