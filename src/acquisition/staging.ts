import { type Signals, Status } from "../signals/mod.ts";

/** Settings that are changed for the length of a scan, and then put back. */
export class Staging {
  readonly #signals: Signals;
  readonly #former: Map<string, unknown>;

  constructor(signals: Signals, former?: ReadonlyMap<string, unknown>) {
    this.#signals = signals;
    this.#former = new Map(former);
  }

  /** By address, the values to put back. */
  get former(): ReadonlyMap<string, unknown> {
    return this.#former;
  }

  change(address: string, value: unknown): Status {
    const signal = this.#signals.get(address);
    const former = signal.read();
    const status = signal.write(value);
    if (!this.#former.has(address)) this.#former.set(address, former);
    return status;
  }

  /** Puts back one setting, or all, the latest first. */
  restore(only?: string): Status {
    const restored = [...this.#former].reverse().filter(([address]) => address === (only ?? address));
    return Status.all(restored.map(([address, value]) => {
      this.#former.delete(address);
      return this.#signals.get(address).write(value);
    }));
  }
}
