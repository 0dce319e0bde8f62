import type { Signal } from "../../signals/mod.ts";
import type { Simulation } from "../../simulation/mod.ts";
import type { Pv } from "./pv.ts";

/** Has the PVs that stand for some signals looked at whenever those may have changed. It costs nothing without clients. */
export class Publisher {
  readonly device: string;
  readonly #kernel: Simulation["kernel"];
  readonly #signals: readonly Signal[];
  readonly #followed = new Set<Pv>();
  #inOrder: Pv[] | undefined;
  #stops: (() => void)[] = [];

  constructor({ kernel }: Simulation, device: string, signals: readonly Signal[]) {
    this.device = device;
    this.#kernel = kernel;
    this.#signals = signals;
  }

  /** Virtual nanoseconds. */
  get now(): number {
    return this.#kernel.time;
  }

  follow(pv: Pv, wanted: boolean): void {
    if (wanted === this.#followed.has(pv)) return;
    this.#inOrder = undefined;
    if (!wanted) this.#followed.delete(pv);
    else {
      pv.look();
      if (this.#followed.add(pv).size === 1) {
        this.#stops = this.#signals.map((signal) => signal.follow(() => this.publish()));
      }
    }
    if (this.#followed.size === 0) { for (const stop of this.#stops.splice(0)) stop(); }
  }

  publish(): void {
    for (const pv of this.#inOrder ??= [...this.#followed].sort((a, b) => a.rank - b.rank)) pv.look();
  }
}
