import { type Bind, MOST_CLIENTS } from "./transport.ts";

/** Wall milliseconds to let pass when no connection can be accepted, as when file descriptors have run out. */
const PAUSE = 50;

function hangUp(connection: Deno.Conn): void {
  try {
    connection.close();
  } catch {
    // It was closed already.
  }
}

/**
 * A TCP port that gives each connection to `serve`, and closes it when that ends or fails.
 * The signal aborts when the connection is closed, for whatever reason.
 */
export function accepting(serve: (connection: Deno.Conn, closed: AbortSignal) => Promise<void>): Bind {
  return (hostname, port) => {
    const listener = Deno.listen({ hostname, port, tcpBacklog: MOST_CLIENTS });
    const clients = new Map<Deno.Conn, AbortController>();
    let open = true;

    const drop = (connection: Deno.Conn): void => {
      clients.get(connection)?.abort();
      clients.delete(connection);
      hangUp(connection);
    };
    const admit = (connection: Deno.TcpConn): void => {
      if (!open || clients.size >= MOST_CLIENTS) return hangUp(connection);
      const closed = new AbortController();
      clients.set(connection, closed);
      const talk = async (): Promise<void> => {
        connection.setNoDelay(true);
        await serve(connection, closed.signal);
      };
      // Whatever goes wrong on one connection ends that one alone.
      talk().catch(() => {}).finally(() => drop(connection));
    };
    const loop = (async () => {
      while (open) await listener.accept().then(admit, () => open && new Promise((go) => setTimeout(go, PAUSE)));
    })();

    return {
      port: listener.addr.port,
      get clients(): number {
        return clients.size;
      },
      close(): Promise<void> {
        if (open) listener.close();
        open = false;
        for (const connection of clients.keys()) drop(connection);
        return loop;
      },
    };
  };
}

export async function writeAll(connection: Deno.Conn, bytes: Uint8Array): Promise<void> {
  for (let done = 0; done < bytes.length;) done += await connection.write(done === 0 ? bytes : bytes.subarray(done));
}
