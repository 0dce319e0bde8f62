import type { Listener } from "../simulation/mod.ts";
import { describeFailure, hostAndPort, type ListenerSpec } from "../spec/mod.ts";
import type { Fault } from "./gate.ts";
import type { Bind, OpenPort, Service } from "./transport.ts";

/** Wall milliseconds between tries for a port that something else took during a disconnect. */
const RETRY = 500;

/** One device's port, whatever is spoken on it. */
export class DeviceListener implements Listener {
  readonly protocol: string;
  readonly device: string;
  readonly address: string;
  readonly #service: Service;
  readonly #bind: () => ReturnType<Bind>;
  #open: OpenPort | undefined;
  #closed = false;
  /** Opening and closing take turns. */
  #changing: Promise<void> = Promise.resolve();
  #retry: ReturnType<typeof setTimeout> | undefined;

  constructor({ transport, host }: ListenerSpec, service: Service, bind: Bind, open: OpenPort) {
    const { port } = this.#open = open;
    const scheme = { tcp: "", http: "http://", zmq: "tcp://" }[transport];
    this.protocol = transport;
    this.device = service.signals.device;
    this.address = scheme + hostAndPort(host, port);
    this.#service = service;
    this.#bind = () => bind(host, port);
  }

  get clients(): number {
    return this.#open?.clients ?? 0;
  }

  impair(fault: Fault): void {
    // The clients go at once, even if the fault is over before the port has closed.
    if (fault?.kind === "disconnect") this.#shut();
    this.#service.gate.fault = fault;
    this.#reopen();
  }

  async close(): Promise<void> {
    this.#closed = true;
    clearTimeout(this.#retry);
    await this.#changing;
    await this.#open?.close();
    this.#open = undefined;
  }

  get #wanted(): boolean {
    return !this.#closed && this.#service.gate.fault?.kind !== "disconnect";
  }

  #shut(): void {
    const closing = this.#open?.close();
    this.#open = undefined;
    this.#changing = this.#changing.then(() => closing);
  }

  #reopen(): void {
    this.#changing = this.#changing.then(async () => {
      if (this.#open || !this.#wanted) return;
      try {
        const open = await this.#bind();
        if (this.#wanted) this.#open = open;
        else await open.close();
        clearTimeout(this.#retry);
        this.#retry = undefined;
      } catch (thrown) {
        if (this.#retry === undefined) {
          this.#service.log(
            `warning: cannot listen on ${this.address} again, and keeps trying: ${describeFailure(thrown)}`,
          );
        }
        clearTimeout(this.#retry);
        if (this.#wanted) this.#retry = setTimeout(() => this.#reopen(), RETRY);
      }
    });
  }
}
