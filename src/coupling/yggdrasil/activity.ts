/** Knows whether anything in an integration can still move, and so tells rest from deadlock without a time-out. */

export interface Wait {
  readonly task: Task;
  /** As the end of a sentence about the task. A merge, which only waits to keep its order, has none. */
  readonly reason?: string;
  /** For a wait for a message: the models, files and devices that it may come from. */
  readonly suppliers?: readonly string[];
  /** Ends the wait by giving up a bound, and tells whether it could. */
  readonly relieve?: () => boolean;
}

/** A program or a loop, which is at work unless all its threads wait. */
export class Task {
  threads = 1;
  waiting = 0;

  /** `feedsOne` if all that it does is fill one queue, so that nothing else is held up when it waits for room. */
  constructor(readonly activity: Activity, readonly name: string, readonly feedsOne = false) {
    activity.tasks.add(this);
  }

  /** Waits until the function that `listen` is given is called. The task counts as at work from that very call. */
  wait(wait: Omit<Wait, "task">, listen: (wake: () => void) => void): Promise<void> {
    const entry = { ...wait, task: this };
    this.waiting++;
    this.activity.waits.add(entry);
    this.activity.check();
    return new Promise((resolve) =>
      listen(() => {
        if (!this.activity.waits.delete(entry)) return;
        this.waiting--;
        this.activity.wakes++;
        resolve();
      })
    );
  }

  end(): void {
    this.activity.tasks.delete(this);
    this.activity.check();
  }
}

export class Activity {
  readonly tasks = new Set<Task>();
  readonly waits = new Set<Wait>();
  wakes = 0;
  readonly #onIdle: () => void;
  #isChecking = false;

  constructor(onIdle: () => void) {
    this.#onIdle = onIdle;
  }

  get isIdle(): boolean {
    for (const { waiting, threads } of this.tasks) if (waiting < Math.max(1, threads)) return false;
    return true;
  }

  check(): void {
    if (this.#isChecking) return;
    this.#isChecking = true;
    queueMicrotask(() => {
      this.#isChecking = false;
      if (this.isIdle) this.#onIdle();
    });
  }
}
