/**
 * MUSCLE3's framing, for manager and peers alike. Integers are 8 bytes, little-endian. A client opens with a session's
 * number, or 0 for a new one; a request is its number, a length and a body; and a reply is a length and a body.
 */

const MOST_REQUEST_BYTES = 64 * 2 ** 20;
const MOST_REPLY_BYTES = 2 ** 31;
/** Above any length, so that MUSCLE3 0.8, which opens with one, can be told apart. */
const FIRST_SESSION = 2 ** 40;
const CONNECT_TIMEOUT = 3000;

/** Reads and writes of a connection, in MUSCLE3's units. Reading past its end throws. */
class Channel {
  readonly #connection: Deno.TcpConn;
  readonly #buffer = new Uint8Array(16_384);
  #unread = this.#buffer.subarray(0, 0);

  constructor(connection: Deno.TcpConn) {
    this.#connection = connection;
    connection.setNoDelay(true);
    connection.unref();
  }

  async integer(): Promise<number> {
    return Number(new DataView((await this.bytes(8)).buffer).getBigInt64(0, true));
  }

  async bytes(length: number, most = length): Promise<Uint8Array> {
    if (length < 0 || length > most) throw new Error(`a message of ${length} bytes is beyond the limit of ${most}`);
    const bytes = new Uint8Array(length);
    for (let filled = 0; filled < length;) {
      if (this.#unread.length === 0) {
        const isLarge = length - filled >= this.#buffer.length;
        const count = await this.#connection.read(isLarge ? bytes.subarray(filled) : this.#buffer);
        if (count === null) throw new Error("the connection was closed");
        if (isLarge) filled += count;
        else this.#unread = this.#buffer.subarray(0, count);
      }
      const part = this.#unread.subarray(0, length - filled);
      bytes.set(part, filled);
      filled += part.length;
      this.#unread = this.#unread.subarray(part.length);
    }
    return bytes;
  }

  async write(integers: readonly number[], body: Uint8Array = new Uint8Array()): Promise<void> {
    const bytes = new Uint8Array(8 * integers.length + body.length);
    const view = new DataView(bytes.buffer);
    integers.forEach((integer, index) => view.setBigInt64(8 * index, BigInt(integer), true));
    bytes.set(body, 8 * integers.length);
    for (let done = 0; done < bytes.length;) done += await this.#connection.write(bytes.subarray(done));
  }

  close(): void {
    this.#connection[Symbol.dispose]();
  }
}

/** A client, through however many connections it takes. */
export interface Session {
  /** Where it last connected from. */
  host: string;
  connections: number;
  /** Called when its last connection has ended without a farewell. */
  onDrop?: () => void;
  /** A request that comes again gets the same reply, and is not acted on twice. */
  latest?: { readonly number: number; readonly reply: Promise<Uint8Array> | Uint8Array };
}

type Handler = (request: Uint8Array, session: Session) => Promise<Uint8Array> | Uint8Array;

export class Server {
  readonly #listener: Deno.TcpListener;
  readonly #handle: Handler;
  readonly #sessions = new Map<number, Session>();
  readonly #channels = new Set<Channel>();
  #opened = 0;
  #isOpen = true;

  constructor(hostname: string, port: number, handle: Handler) {
    this.#listener = Deno.listen({ hostname, port, tcpBacklog: 4096 });
    this.#listener.unref();
    this.#handle = handle;
    this.#accept();
  }

  get port(): number {
    return this.#listener.addr.port;
  }

  close(): void {
    if (this.#isOpen) this.#listener.close();
    this.#isOpen = false;
    for (const channel of this.#channels) channel.close();
  }

  async #accept(): Promise<void> {
    while (this.#isOpen) {
      await this.#listener.accept().then((connection) => {
        const channel = new Channel(connection);
        this.#channels.add(channel);
        // Whatever goes wrong on one connection ends that one alone.
        this.#serve(channel, connection.remoteAddr.hostname).catch(() => {}).finally(() => {
          this.#channels.delete(channel);
          channel.close();
        });
        // File descriptors may have run out for a while.
      }).catch(() => this.#isOpen && new Promise((resolve) => setTimeout(resolve, 50)));
    }
  }

  async #serve(channel: Channel, host: string): Promise<void> {
    const opening = await channel.integer();
    const id = opening === 0 ? FIRST_SESSION + this.#opened++ : opening;
    if (opening === 0) this.#sessions.set(id, { host, connections: 0 });
    const session = this.#sessions.get(id);
    if (!session) return await this.#serveOld(channel, opening, { host, connections: 1 });
    session.host = host;
    session.connections++;
    try {
      await channel.write([id]);
      for (let number; (number = await channel.integer()) !== 0;) {
        const request = await channel.bytes(await channel.integer(), MOST_REQUEST_BYTES);
        if (session.latest?.number !== number) session.latest = { number, reply: this.#handle(request, session) };
        const reply = await session.latest.reply;
        await channel.write([reply.length], reply);
      }
      this.#sessions.delete(id);
    } finally {
      if (--session.connections === 0 && this.#sessions.has(id) && this.#isOpen) session.onDrop?.();
    }
  }

  /** MUSCLE3 0.8 has no sessions. It is served only so far as to be told that it is too old. */
  async #serveOld(channel: Channel, length: number, session: Session): Promise<void> {
    for (;; length = await channel.integer()) {
      const reply = await this.#handle(await channel.bytes(length, MOST_REQUEST_BYTES), session);
      await channel.write([reply.length], reply);
    }
  }
}

/** One session with an instance. Ask again only after the reply. */
export class Client {
  readonly #channel: Channel;
  #requests = 0;

  /** `location` is `tcp:HOST:PORT,HOST:PORT…`, tried in order. */
  static async connect(location: string): Promise<Client> {
    for (const address of location.replace(/^tcp:/, "").split(",")) {
      const [, hostname, port] = /^\[?(.*?)\]?:(\d+)$/.exec(address) ?? [];
      const signal = AbortSignal.timeout(CONNECT_TIMEOUT);
      const connection = await Deno.connect({ hostname, port: Number(port), signal }).catch(() => undefined);
      if (!connection) continue;
      const channel = new Channel(connection);
      await channel.write([0]);
      await channel.integer();
      return new Client(channel);
    }
    throw new Error(`nothing answers at ${location}`);
  }

  private constructor(channel: Channel) {
    this.#channel = channel;
  }

  async ask(request: Uint8Array): Promise<Uint8Array> {
    await this.#channel.write([++this.#requests, request.length], request);
    return await this.#channel.bytes(await this.#channel.integer(), MOST_REPLY_BYTES);
  }

  /** An instance waits a minute for a session that ends without this. */
  async close(): Promise<void> {
    await this.#channel.write([0]).catch(() => {});
    this.#channel.close();
  }
}
