/** Wall milliseconds for which a circle must stand, since word that a wait has ended can be under way. */
const TO_BE_SURE = 1500;

interface Wait {
  readonly peer: string;
  readonly port: string;
  /** False if it is known that the message has come. */
  readonly holds?: () => boolean;
}

/** Finds instances that wait for each other in a circle. */
export class Deadlocks {
  readonly #waits = new Map<string, Wait>();
  readonly #report: (message: string) => void;
  readonly #timer: ReturnType<typeof setInterval>;
  #earlier = new Set<Wait>();

  constructor(report: (message: string) => void) {
    this.#report = report;
    this.#timer = setInterval(() => this.#look(), TO_BE_SURE);
    Deno.unrefTimer(Number(this.#timer));
  }

  /** Undefined ends the wait. */
  set(waiter: string, wait: Wait | undefined): void {
    if (wait) this.#waits.set(waiter, wait);
    else this.#waits.delete(waiter);
  }

  close(): void {
    clearInterval(this.#timer);
  }

  #look(): void {
    const standing = new Map(
      [...this.#waits].filter(([, wait]) => this.#earlier.has(wait) && wait.holds?.() !== false),
    );
    this.#earlier = new Set(this.#waits.values());
    for (const start of standing.keys()) {
      const trail = new Map<string, Wait>();
      let name = start;
      for (let wait; (wait = standing.get(name)); name = wait.peer) {
        trail.set(name, wait);
        standing.delete(name);
      }
      if (!trail.has(name)) continue;
      const circle = [...trail].slice([...trail.keys()].indexOf(name));
      const lines = circle.map(([waiter, { peer, port }]) => `  ${waiter} waits on ${port} for ${peer}`);
      return this.#report(["deadlock: each of these waits for a message from the next", ...lines].join("\n"));
    }
  }
}
