// A Channel Access client written from the specification, which shares no code with the server.
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";

export const [STRING, SHORT, FLOAT, ENUM, CHAR, LONG, DOUBLE] = [0, 1, 2, 3, 4, 5, 6];
export const [TIME_DOUBLE, CTRL_ENUM, CTRL_DOUBLE] = [20, 31, 34];

/** Guards against a hang; it measures nothing. */
const PATIENCE = 60_000;

export interface Reply {
  readonly command: number;
  readonly type: number;
  readonly count: number;
  readonly p1: number;
  readonly p2: number;
  readonly payload: Buffer;
}

export function message(
  command: number,
  type = 0,
  count = 0,
  p1 = 0,
  p2 = 0,
  payload: Uint8Array | string = "",
): Buffer {
  const body = typeof payload === "string" ? Buffer.from(payload && `${payload}\0`) : payload;
  const size = Math.ceil(body.length / 8) * 8;
  const long = size >= 0xffff || count >= 0xffff;
  const bytes = Buffer.alloc((long ? 24 : 16) + size);
  [command, long ? 0xffff : size, type, long ? 0 : count].forEach((word, at) => bytes.writeUInt16BE(word, 2 * at));
  [p1, p2, ...long ? [size, count] : []].forEach((word, at) => bytes.writeUInt32BE(word, 8 + 4 * at));
  bytes.set(body, long ? 24 : 16);
  return bytes;
}

export const doubles = (...values: number[]): Buffer => Buffer.from(Float64Array.from(values).buffer).swap64();
export const textIn = (bytes: Buffer, at = 0, size = bytes.length): string =>
  bytes.toString("utf8", at, at + size).split("\0")[0];

/** The whole messages at the start of some bytes, and the bytes after them. */
export function repliesIn(bytes: Buffer): [Reply[], Buffer] {
  const replies: Reply[] = [];
  while (bytes.length >= 16) {
    const long = bytes.readUInt16BE(2) === 0xffff;
    if (long && bytes.length < 24) break;
    const [start, size, count] = long
      ? [24, bytes.readUInt32BE(16), bytes.readUInt32BE(20)]
      : [16, bytes.readUInt16BE(2), bytes.readUInt16BE(6)];
    if (bytes.length < start + size) break;
    const [command, type, p1, p2] = [
      bytes.readUInt16BE(0),
      bytes.readUInt16BE(4),
      bytes.readUInt32BE(8),
      bytes.readUInt32BE(12),
    ];
    replies.push({ command, type, count, p1, p2, payload: bytes.subarray(start, start + size) });
    bytes = bytes.subarray(start + size);
  }
  return [replies, bytes];
}

export interface Channel {
  readonly sid: number;
  readonly cid: number;
  readonly type: number;
  readonly count: number;
  readonly rights: number;
}

export class RawClient implements Disposable {
  /** All that has come, in order. */
  readonly replies: Reply[] = [];
  closed = false;
  /** While it is set, nothing is read. */
  stalled: Promise<void> | undefined;
  readonly #connection: Deno.TcpConn;
  readonly #channels = new Map<string, Channel>();
  readonly #names = new Map<number, string>();
  #changed = Promise.withResolvers<void>();
  #lastId = 0;
  #sending: Promise<unknown> = Promise.resolve();

  static async connect(port: number): Promise<RawClient> {
    const client = new RawClient(await Deno.connect({ hostname: "127.0.0.1", port }));
    await client.send(message(0, 0, 13), message(20, 0, 0, 0, 0, "test"), message(21, 0, 0, 0, 0, "localhost"));
    return client;
  }

  constructor(connection: Deno.TcpConn) {
    this.#connection = connection;
    connection.setNoDelay(true);
    void this.#listen();
  }

  /** Bytes that the server no longer takes are dropped. */
  send(...messages: Uint8Array[]): Promise<unknown> {
    return this.#sending = this.#sending.then(async () => {
      for (let rest = Buffer.concat(messages); rest.length > 0;) {
        rest = rest.subarray(await this.#connection.write(rest));
      }
    }).catch(() => {});
  }

  async until<Found>(found: () => Found): Promise<NonNullable<Found>> {
    const timer = setTimeout(() => this.#changed.reject(new Error(`never came: ${found}`)), PATIENCE);
    try {
      for (; !found(); await this.#changed.promise) assert.ok(!this.closed, "the server hung up");
      return found()!;
    } finally {
      clearTimeout(timer);
    }
  }

  /** Ends when the server has answered all that was sent before. */
  async sync(): Promise<void> {
    const from = this.replies.length;
    await this.send(message(23));
    await this.until(() => this.replies.slice(from).some(({ command }) => command === 23));
  }

  /** Undefined if the server has no such PV. */
  async create(name: string): Promise<Channel | undefined> {
    const cid = ++this.#lastId;
    await this.send(message(18, 0, 0, cid, 13, name));
    const about = (...commands: number[]) =>
      this.replies.findLast(({ command, p1 }) => commands.includes(command) && p1 === cid);
    const { command, p2: sid, type, count } = await this.until(() => about(18, 26));
    return command === 26 ? undefined : { sid, cid, type, count, rights: about(22)!.p2 };
  }

  async channel(name: string): Promise<Channel> {
    if (!this.#channels.has(name)) {
      this.#channels.set(name, await this.create(name) ?? assert.fail(`${name} is not served`));
    }
    return this.#channels.get(name)!;
  }

  /** Sends a request about a PV, and gives a function for its reply or its error, if that has come. */
  async request(
    command: number,
    name: string,
    type: number,
    count: number,
    payload?: Uint8Array | string,
  ): Promise<() => Reply | undefined> {
    const [{ sid }, id] = [await this.channel(name), ++this.#lastId];
    const from = this.replies.length;
    await this.send(message(command, type, count, sid, id, payload));
    return () =>
      this.replies.slice(from).find((reply) =>
        reply.command === 11 ? reply.payload.readUInt32BE(12) === id : reply.command === command && reply.p2 === id
      );
  }

  async read(name: string, type: number, count = 0): Promise<Reply> {
    return this.until(await this.request(15, name, type, count));
  }

  async get(name: string): Promise<number> {
    return (await this.list(name))[0];
  }

  async all(...names: string[]): Promise<number[]> {
    const values = [];
    for (const name of names) values.push(await this.get(name));
    return values;
  }

  async list(name: string): Promise<number[]> {
    const { p1, count, payload } = await this.read(name, DOUBLE);
    assert.equal(p1, 1, `the read of ${name} failed`);
    return Array.from({ length: count }, (_, at) => payload.readDoubleBE(8 * at));
  }

  async text(name: string): Promise<string> {
    const { type, count } = await this.channel(name);
    return textIn((await this.read(name, type === CHAR && count > 1 ? CHAR : STRING)).payload);
  }

  /** Its status and severity. */
  async alarm(name: string): Promise<number[]> {
    const { payload } = await this.read(name, 7 + STRING);
    return [payload.readInt16BE(0), payload.readInt16BE(2)];
  }

  /** Starts a put with completion, and gives a function for its code, once it has completed. */
  async begin(name: string, value: number | string | number[]): Promise<() => number | undefined> {
    const { type, count } = await this.channel(name);
    const numbers = [value].flat() as number[];
    const reply =
      await (typeof value !== "string"
        ? this.request(19, name, DOUBLE, numbers.length, doubles(...numbers))
        : type === CHAR && count > 1
        ? this.request(19, name, CHAR, Buffer.byteLength(value) + 1, Buffer.from(`${value}\0`))
        : this.request(19, name, STRING, 1, Buffer.from(`${value}\0`)));
    await this.sync();
    return () => reply()?.p1;
  }

  /** Puts each value in turn, and waits for it to succeed. */
  async put(values: Record<string, number | string | number[]>): Promise<void> {
    for (const [name, value] of Object.entries(values)) {
      assert.equal(await this.until(await this.begin(name, value)), 1, `the put to ${name} failed`);
    }
  }

  /** Gives the subscription's number, once its first event has come. */
  async monitor(name: string, mask = 5, type = DOUBLE): Promise<number> {
    const { p2 } = await this.until(await this.request(1, name, type, 0, new Uint8Array(16).fill(mask, 13, 14)));
    this.#names.set(p2, name);
    return p2;
  }

  /** Takes the events of plain doubles so far, as `NAME=VALUE`, with "done" for each completion among them. */
  async events(): Promise<string[]> {
    await this.sync();
    return this.replies.splice(0).flatMap(({ command, p2, payload }) =>
      command === 19
        ? ["done"]
        : command === 1 && payload.length > 0
        ? [`${this.#names.get(p2)}=${payload.readDoubleBE(0)}`]
        : []
    );
  }

  [Symbol.dispose](): void {
    if (!this.closed) this.#connection.close();
    this.closed = true;
  }

  async #listen(): Promise<void> {
    let rest: Buffer = Buffer.alloc(0);
    const buffer = Buffer.alloc(2 ** 20);
    for (let count; (count = await this.#connection.read(buffer).catch(() => null)); await this.stalled) {
      const [replies, after] = repliesIn(Buffer.concat([rest, buffer.subarray(0, count)]));
      for (const reply of replies) this.replies.push(reply);
      rest = after;
      this.#wake();
    }
    this[Symbol.dispose]();
    this.#wake();
  }

  #wake(): void {
    this.#changed.resolve();
    this.#changed = Promise.withResolvers();
  }
}

/** The server's port, in the line that `run` prints when it is ready. */
export const portIn = (ready: string): number => Number(/epics on 127\.0\.0\.1:(\d+)/.exec(ready)![1]);
