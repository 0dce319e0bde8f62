import type { Simulation } from "../simulation/mod.ts";

/** Wall milliseconds between marks. */
const PERIOD = 500;
const MARKS = 4;

/** Measures the virtual seconds that have passed in each of the last wall seconds. */
export class SpeedMeter {
  readonly #simulation: Simulation;
  readonly #timer = setInterval(() => this.#mark(), PERIOD);
  #marks: { wall: number; time: number }[] = [];

  constructor(simulation: Simulation) {
    this.#simulation = simulation;
  }

  /** Null until there is something to measure. */
  get reached(): number | null {
    const { clock, kernel } = this.#simulation;
    if (clock.paused) return 0;
    const [first] = this.#marks;
    const wall = performance.now() - first?.wall;
    return wall >= PERIOD / 5 ? (kernel.time - first.time) / 1e6 / wall : null;
  }

  /** Forgets the past, which a change of speed has made misleading. */
  restart(): void {
    this.#marks = [];
    this.#mark();
  }

  stop(): void {
    clearInterval(this.#timer);
  }

  #mark(): void {
    const { clock, kernel } = this.#simulation;
    clock.catchUp();
    if (this.#marks.push({ wall: performance.now(), time: kernel.time }) > MARKS) this.#marks.shift();
  }
}
