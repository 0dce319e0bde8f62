import type { Listener, Simulation } from "../simulation/mod.ts";
import { describeFailure, hostAndPort, InputError, isLoopback } from "../spec/mod.ts";
import { buildApp } from "./app.ts";
import { Observer } from "./observer.ts";

/** Wall milliseconds for answers under way to leave, before their connections are cut. */
const GRACE = 250;

interface DashboardOptions {
  /** A name or an address, IPv6 without brackets. */
  readonly host: string;
  /** 0 picks a free one. */
  readonly port: number;
  readonly token?: string;
}

function listenFailure(thrown: unknown, { host, port }: DashboardOptions): InputError {
  const start = `cannot serve on http://${hostAndPort(host, port)}`;
  return thrown instanceof Deno.errors.AddrInUse
    ? new InputError(`${start}: port ${port} is in use`, "Give --serve another port, or 0 for any free one.")
    : new InputError(`${start}: ${describeFailure(thrown)}`, "Give --serve an address and a port of this machine.");
}

/** Serves the page and the HTTP API. Throws an InputError if it cannot, or may not, listen there. */
export function serveDashboard(simulation: Simulation, options: DashboardOptions): Listener {
  const { host, port, token } = options;
  if (!isLoopback(host) && token === undefined) {
    throw new InputError(
      `serving on ${host} lets other machines in, so it needs a token`,
      "Set BEAMTWIN_TOKEN or give --token, or leave out the host to serve this machine only.",
    );
  }
  const observer = new Observer(simulation);
  const app = buildApp(observer, options);
  const cut = new AbortController();
  let server: Deno.HttpServer<Deno.NetAddr>;
  try {
    const hostname = host === "localhost" ? "127.0.0.1" : host;
    server = Deno.serve({ hostname, port, signal: cut.signal, onListen(): void {} }, app.fetch);
  } catch (thrown) {
    observer.close();
    throw listenFailure(thrown, options);
  }
  return {
    protocol: "dashboard",
    address: `http://${hostAndPort(host, server.addr.port)}`,
    get clients(): number {
      return observer.streams.size;
    },
    async close(): Promise<void> {
      const busy = observer.streams.size > 0 || performance.now() - observer.lastRequestAt < GRACE ||
        observer.waits > 0;
      observer.close();
      // `shutdown` would wait for ever on a client that does not read.
      if (busy) await new Promise((resolve) => setTimeout(resolve, GRACE));
      cut.abort();
      await server.finished;
    },
  };
}
