/** Something under way in virtual time, such as a move. */
export class Status {
  #done = false;
  #failure: string | undefined;
  #listeners: ((status: Status) => unknown)[] = [];

  get done(): boolean {
    return this.#done;
  }

  /** Why it ended without success. */
  get failure(): string | undefined {
    return this.#failure;
  }

  /** Calls back at the virtual instant of the end, or at once if that has passed. Returns a way to call that off. */
  onDone(listener: (status: Status) => unknown): () => void {
    if (this.#done) listener(this);
    else this.#listeners.push(listener);
    return () => void (this.#listeners = this.#listeners.filter((other) => other !== listener));
  }

  /** Only the first call counts. */
  finish(failure?: string): void {
    if (this.#done) return;
    this.#done = true;
    this.#failure = failure;
    const listeners = this.#listeners;
    this.#listeners = [];
    for (const listener of listeners) listener(this);
  }

  /** Ends when all have succeeded, or when the first fails. */
  static all(statuses: readonly Status[]): Status {
    if (statuses.length === 1) return statuses[0];
    const all = new Status();
    let left = statuses.length;
    const count = ({ failure }: Status): void => {
      if (failure !== undefined || --left === 0) all.finish(failure);
    };
    if (left === 0) all.finish();
    for (const status of statuses) status.onDone(count);
    return all;
  }
}
