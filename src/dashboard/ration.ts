/** Wall time left to the simulation for each unit spent on looking at it. */
const REST_PER_WORK = 19;
/** Milliseconds. One hiccup, such as a garbage collection, should not freeze the page for long. */
const LONGEST_REST = 3000;

/** Spaces out one kind of looking, so that all browsers together take a twentieth of the time at most. */
export class Ration {
  #readyAt = 0;

  /** Milliseconds until there is time for more. */
  get wait(): number {
    return Math.max(0, this.#readyAt - performance.now());
  }

  spend<Result>(work: () => Result): Result {
    const began = performance.now();
    try {
      return work();
    } finally {
      const ended = performance.now();
      this.#readyAt = ended + Math.min(LONGEST_REST, REST_PER_WORK * (ended - began));
    }
  }
}
