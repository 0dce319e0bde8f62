// ZMTP 3.0 with the NULL mechanism (https://rfc.zeromq.org/spec/23/), as far as a bound PUSH socket needs it.
import { Buffer } from "node:buffer";
import type { Socket } from "node:net";

const [MORE, LONG, COMMAND] = [1, 2, 4];
const GREETING_BYTES = 64;
/** A PULL socket sends only short commands. */
const LONGEST_COMMAND = 65536;
/** Parts below this are copied into one write with their neighbours. */
const SMALL_PART = 16384;
const LEFT = "the client has left";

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
function encodeMessage(parts: readonly Uint8Array[]): Uint8Array[] {
  const writes: Uint8Array[] = [];
  const small: Uint8Array[] = [];
  for (const [index, part] of parts.entries()) {
    small.push(header(index + 1 < parts.length ? MORE : 0, part.length));
    if (part.length < SMALL_PART) small.push(part);
    else writes.push(Buffer.concat(small.splice(0)), part);
  }
  return [...writes, Buffer.concat(small)];
}

/** One client's connection. Each method throws when the client has left, or has broken the protocol. */
export class Peer {
  readonly #socket: Socket;
  readonly #chunks: AsyncIterator<Buffer>;
  #unread: Buffer = Buffer.alloc(0);

  constructor(socket: Socket) {
    this.#socket = socket;
    this.#chunks = socket[Symbol.asyncIterator]();
  }

  /** Only a PULL socket without security passes. */
  async shakeHands(): Promise<void> {
    const greeting = Buffer.alloc(GREETING_BYTES);
    greeting.write("\xff\0\0\0\0\0\0\0\x01\x7f\x03\0NULL", "latin1");
    await this.#write([greeting]);
    if ((await this.#read(1))[0] !== 0xff) throw new Error("the client does not speak ZMTP");
    const rest = await this.#read(GREETING_BYTES - 1);
    if (!(rest[8] & 1) || rest[9] < 3 || rest.toString("latin1", 11, 16) !== "NULL\0") {
      throw new Error("the client does not speak ZMTP 3 without security");
    }
    await this.#write([command("READY", Buffer.from("\x0bSocket-Type\0\0\0\x04PUSH", "latin1"))]);
    const { name, data } = await this.#readCommand();
    if (name !== "READY" || !data.toString("latin1").toLowerCase().includes("\x0bsocket-type\0\0\0\x04pull")) {
      throw new Error("the client is not a PULL socket");
    }
  }

  send(parts: readonly Uint8Array[]): Promise<void> {
    return this.#write(encodeMessage(parts));
  }

  /** Goes on for as long as the client stays. */
  async answerHeartbeats(isSilent: () => boolean): Promise<never> {
    while (true) {
      const { name, data } = await this.#readCommand();
      if (name === "PING" && !isSilent()) await this.#write([command("PONG", data.subarray(2, 18))]);
    }
  }

  /** The pieces are queued at once, so a heartbeat's answer cannot land in the middle of a message. */
  #write(pieces: readonly Uint8Array[]): Promise<void> {
    const socket = this.#socket;
    for (const piece of pieces.slice(0, -1)) socket.write(piece);
    return new Promise((resolve, reject) =>
      socket.write(pieces.at(-1)!, (error) => error || socket.destroyed ? reject(new Error(LEFT)) : resolve())
    );
  }

  async #read(size: number): Promise<Buffer> {
    while (this.#unread.length < size) {
      const { done, value } = await this.#chunks.next();
      if (done) throw new Error(LEFT);
      this.#unread = Buffer.concat([this.#unread, value]);
    }
    const bytes = this.#unread.subarray(0, size);
    this.#unread = this.#unread.subarray(size);
    return bytes;
  }

  /** A PULL socket sends nothing else. */
  async #readCommand(): Promise<{ name: string; data: Buffer }> {
    const [flags] = await this.#read(1);
    const length = await this.#read(flags & LONG ? 8 : 1);
    const size = flags & LONG ? Number(length.readBigUInt64BE()) : length[0];
    if (!(flags & COMMAND) || size === 0 || size > LONGEST_COMMAND) throw new Error("the client sent no ZMTP command");
    const body = await this.#read(size);
    return { name: body.toString("latin1", 1, 1 + body[0]), data: body.subarray(1 + body[0]) };
  }
}
