import { createServer, type Socket } from "node:net";
import type { Gate } from "../../gate.ts";
import { openServer } from "../../open_server.ts";
import type { Log, OpenPort } from "../../transport.ts";
import type { Circuit } from "./circuit.ts";
import { Connection } from "./connection.ts";
import { type Datagrams, openDatagrams } from "./datagrams.ts";
import type { Host } from "./host.ts";
import type { ServerSettings } from "./settings.ts";

/** A port that is free for TCP is rarely taken for UDP. */
const MOST_TRIES = 20;

function isBusy(thrown: unknown): boolean {
  return (thrown as { code?: string }).code === "EADDRINUSE";
}

/** A Channel Access server: one port, for both TCP and UDP, on each of its interfaces. */
export class Server {
  port = 0;
  readonly #host: Host;
  readonly #settings: ServerSettings;
  readonly #log: Log;
  readonly #circuits = new Set<Circuit>();
  readonly #streams: OpenPort[] = [];
  readonly #datagrams: Datagrams[] = [];

  constructor(host: Host, settings: ServerSettings, log: Log) {
    this.#log = log;
    this.#host = host;
    this.#settings = settings;
  }

  get clients(): number {
    return this.#circuits.size;
  }

  /**
   * Where another server holds the port, it takes a free one. Sharing the UDP port, as EPICS base does, would take the
   * searches away from that server.
   */
  async open(): Promise<void> {
    for (let tries = 1;; tries++) {
      try {
        await this.#bind(tries === 1 ? this.#settings.port : 0);
        return this.#announce();
      } catch (thrown) {
        await this.close();
        if (!isBusy(thrown) || tries === MOST_TRIES) throw thrown;
      }
    }
  }

  /** A device's fault has begun or ended. `returned` tells that its PVs can be found again. */
  noteFault(gate: Gate, returned: boolean): void {
    for (const circuit of this.#circuits) circuit.noteFault(gate);
    if (returned) this.#announce();
  }

  async close(): Promise<void> {
    await Promise.all([...this.#streams.splice(0), ...this.#datagrams.splice(0)].map((open) => open.close()));
  }

  async #bind(port: number): Promise<void> {
    this.port = port;
    for (const address of this.#settings.interfaces) {
      const server = createServer({ noDelay: true, allowHalfOpen: true }, (socket) => this.#serve(socket));
      const stream = await openServer(server, address, this.port, this.#log);
      this.#streams.push(stream);
      this.#datagrams.push(await openDatagrams(address, this.port = stream.port, this.#settings, this.#host));
    }
  }

  #announce(): void {
    for (const datagrams of this.#datagrams) datagrams.announce();
  }

  #serve(socket: Socket): void {
    if (this.#settings.ignored.includes(socket.remoteAddress!)) return void socket.destroy();
    const { circuit } = new Connection(socket, this.#host, this.port);
    this.#circuits.add(circuit);
    socket.on("close", () => this.#circuits.delete(circuit));
  }
}
