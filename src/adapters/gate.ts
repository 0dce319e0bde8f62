import type { Listener, Simulation } from "../simulation/mod.ts";

export type Fault = Parameters<NonNullable<Listener["impair"]>>[0];

/** What a listener sends passes through here, where a fault may hold it back. */
export class Gate {
  /** Called when a fault begins or ends. */
  onChange: (() => void) | undefined;
  readonly #simulation: Simulation;
  readonly #held: { due: number; send: () => void }[] = [];
  #fault: Fault;
  #callOff: (() => void) | undefined;

  constructor(simulation: Simulation) {
    this.#simulation = simulation;
  }

  /** Requests are not acted on, and nothing is sent. */
  get silent(): boolean {
    return this.#fault?.kind === "silent";
  }

  get fault(): Fault {
    return this.#fault;
  }

  /** What a delay was holding goes out at once, unless another delay takes its place. */
  set fault(fault: Fault) {
    this.#fault = fault;
    if (fault?.kind !== "late") this.#release(Infinity);
    this.onChange?.();
  }

  /** Calls `send` now, or after the delay; always once, and in order. */
  pass(send: () => void): void {
    if (this.#fault?.kind !== "late") return send();
    this.#simulation.clock.catchUp();
    if (this.#held.push({ due: this.#simulation.kernel.time + this.#fault.delay, send }) === 1) this.#release(-1);
  }

  #release(time: number): void {
    const { kernel } = this.#simulation;
    this.#callOff?.();
    const waiting = this.#held.findIndex(({ due }) => due > time);
    const released = this.#held.splice(0, waiting < 0 ? Infinity : waiting);
    this.#callOff = this.#held[0] && kernel.alarm(this.#held[0].due, () => this.#release(kernel.time));
    for (const { send } of released) send();
  }
}
