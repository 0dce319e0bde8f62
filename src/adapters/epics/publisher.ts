import type { Signal } from "../../signals/mod.ts";
import type { Simulation } from "../../simulation/mod.ts";
import type { Pv } from "./pv.ts";

/** Has some PVs looked at after each update of a device. It costs nothing while they have no clients. */
export class Publisher {
  readonly device: string;
  readonly #kernel: Simulation["kernel"];
  readonly #signal: Signal;
  /** By rank. */
  #followed: readonly Pv[] = [];
  #stop: (() => void) | undefined;

  /** `signal` is the main one, on which a fault shows at once. */
  constructor({ kernel }: Simulation, signal: Signal) {
    this.device = signal.component.name;
    this.#kernel = kernel;
    this.#signal = signal;
  }

  /** Virtual nanoseconds. */
  get now(): number {
    return this.#kernel.time;
  }

  follow(pv: Pv, wanted: boolean): void {
    if (wanted === this.#followed.includes(pv)) return;
    if (wanted) pv.look();
    const after = this.#followed.findLastIndex(({ rank }) => rank <= pv.rank) + 1;
    this.#followed = wanted ? this.#followed.toSpliced(after, 0, pv) : this.#followed.filter((other) => other !== pv);
    if (wanted) this.#stop ??= this.#signal.follow(() => this.publish());
    else if (this.#followed.length === 0) this.#stop = void this.#stop!();
  }

  publish(): void {
    for (const pv of this.#followed) pv.look();
  }
}
