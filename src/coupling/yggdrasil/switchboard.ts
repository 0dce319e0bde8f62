import { type Framed, FrameReader, MOST_BYTES, writeFrame } from "./framing.ts";
import type { Session } from "./session.ts";

const KEY_LENGTH = 36;

/** Takes the processes' connections, on loopback. A connection's first frame is the secret key of its process. */
export class Switchboard {
  readonly #listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  readonly #sessions = new Map<string, { session: Session; served: Set<Promise<void>> }>();
  readonly #connections = new Set<Deno.TcpConn>();
  readonly #fail: (thrown: unknown) => void;
  #isClosed = false;

  constructor(fail: (thrown: unknown) => void) {
    this.#fail = fail;
    this.#listener.unref();
    (async () => {
      for await (const connection of this.#listener) this.#serve(connection);
    })().catch((thrown) => this.#isClosed || fail(thrown));
  }

  /** Gives the variables by which a process finds its session, and a way to wait until all that it sent has been read. */
  admit(session: Session): { env: Record<string, string>; drained(): Promise<void> } {
    const [key, served] = [crypto.randomUUID(), new Set<Promise<void>>()];
    this.#sessions.set(key, { session, served });
    session.task.threads = 0;
    return {
      env: { BEAMTWIN_YGG_PORT: String(this.#listener.addr.port), BEAMTWIN_YGG_KEY: key },
      drained: async () => void await Promise.all(served),
    };
  }

  close(): void {
    this.#isClosed = true;
    this.#listener.close();
    for (const connection of this.#connections) connection.close();
    this.#connections.clear();
  }

  async #serve(connection: Deno.TcpConn): Promise<void> {
    const frames = new FrameReader();
    const done = Promise.withResolvers<void>();
    let known: { session: Session; served: Set<Promise<void>> } | undefined;
    // A process that has died needs no answer, and its exit tells the rest.
    const read = (): Promise<number | null> => connection.read(frames.room).catch(() => null);
    const write = async (reply: Framed): Promise<void> => {
      for (let rest = writeFrame(reply); rest.length > 0;) {
        rest = rest.subarray(await connection.write(rest).catch(() => Infinity));
      }
    };
    this.#connections.add(connection);
    connection.unref();
    frames.most = 9 + KEY_LENGTH;
    try {
      connection.setNoDelay(true);
      for (let count; (count = await read());) {
        frames.fill(count);
        for (let request; (request = frames.next()) !== undefined;) {
          if (known) {
            let reply = known.session.handle(request, connection);
            if (reply instanceof Promise) reply = await reply;
            if (reply !== undefined) await write(reply);
            continue;
          }
          known = this.#sessions.get(request as string);
          if (!known) return;
          frames.most = MOST_BYTES;
          known.served.add(done.promise);
          known.session.task.threads++;
        }
      }
    } catch (thrown) {
      if (known) this.#fail(thrown);
    } finally {
      if (this.#connections.delete(connection)) connection.close();
      if (known) {
        known.session.task.threads--;
        known.session.task.activity.check();
        known.served.delete(done.promise);
      }
      done.resolve();
    }
  }
}
