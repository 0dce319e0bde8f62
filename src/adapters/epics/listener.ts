import type { Listener, Simulation } from "../../simulation/mod.ts";
import { describeFailure, isLoopback, NS_PER_SECOND, printable, RunError } from "../../spec/mod.ts";
import { type Fault, Gate } from "../gate.ts";
import type { Log } from "../transport.ts";
import type { Host } from "./ca/host.ts";
import { Server } from "./ca/server.ts";
import { LOOPBACK, type ServerSettings } from "./ca/settings.ts";
import type { Ioc } from "./ioc.ts";
import type { Pv } from "./pv.ts";

/** The Channel Access server of a simulation. Each device's PVs can fail apart from the others, as if it were an IOC. */
export class EpicsListener implements Listener {
  readonly protocol = "epics";
  readonly #simulation: Simulation;
  readonly #ioc: Ioc;
  readonly #settings: ServerSettings;
  readonly #server: Server;
  readonly #gates = new Map<string, Gate>();

  constructor(simulation: Simulation, ioc: Ioc, settings: ServerSettings, log: Log) {
    this.#simulation = simulation;
    this.#ioc = ioc;
    this.#settings = settings;
    const { kernel, clock } = simulation;
    const host: Host = {
      epoch: [Math.floor(ioc.epoch), Math.round(ioc.epoch % 1 * NS_PER_SECOND)],
      find: (name, client) => this.#find(name, client),
      gateOf: (pv) => this.#gateOf(pv.owner.publisher.device),
      catchUp: () => clock.catchUp(),
      whenSettled: (callback) => void kernel.alarm(kernel.time, () => kernel.whenSettled(callback)),
      refused: (pv, reason) => ioc.warn(`a put to ${pv.name} was refused: ${reason}`),
      debug: log.debug && ((line) => log.debug!(printable(line))),
    };
    this.#server = new Server(host, settings, log);
  }

  get address(): string {
    return `${this.#settings.interfaces[0]}:${this.#server.port}`;
  }

  get clients(): number {
    return this.#server.clients;
  }

  /** Throws a RunError if no port can be had. */
  async open(): Promise<void> {
    const { port, interfaces } = this.#settings;
    try {
      await this.#server.open();
    } catch (thrown) {
      throw new RunError(
        `EPICS cannot be served on port ${port} of ${interfaces.join(" and ")}: ${describeFailure(thrown)}. ` +
          "See EPICS_CAS_INTF_ADDR_LIST and EPICS_CAS_SERVER_PORT.",
      );
    }
    if (port !== 0 && port !== this.#server.port) {
      const address = this.address.replace("0.0.0.0", LOOPBACK);
      this.#ioc.warn(
        `another server holds port ${port}, so EPICS is served on ${this.#server.port}. ` +
          `Clients need EPICS_CA_ADDR_LIST=${address} EPICS_CA_AUTO_ADDR_LIST=NO`,
      );
    }
    const open = interfaces.filter((host) => !isLoopback(host));
    if (open.length > 0) {
      this.#ioc.warn(`EPICS is served on ${open.join(" and ")}, so other machines may reach its PVs`);
    }
  }

  impairDevice(device: string, fault: Fault): void {
    const gate = this.#gateOf(device);
    const wasLost = gate.silent || gate.fault?.kind === "disconnect";
    gate.fault = fault;
    this.#server.noteFault(gate, wasLost);
  }

  async close(): Promise<void> {
    await this.#server.close();
    this.#ioc.close();
  }

  /** A record is made when it is first asked for, from readings that a device's own code may fail to give. */
  #find(name: string, client?: object): Pv | undefined {
    try {
      const pv = this.#ioc.directory.find(name, client);
      const fault = pv && this.#gates.get(pv.owner.publisher.device)?.fault;
      return fault?.kind === "disconnect" || fault?.kind === "silent" && !client ? undefined : pv;
    } catch (thrown) {
      this.#ioc.warn(`${name} cannot be served: ${describeFailure(thrown)}`);
    }
  }

  #gateOf(device: string): Gate {
    if (!this.#gates.has(device)) this.#gates.set(device, new Gate(this.#simulation));
    return this.#gates.get(device)!;
  }
}
