const KEPT = 30;
const MOST_CHARACTERS = 500;

interface LoggedError {
  /** Virtual nanoseconds, of the latest. */
  readonly time: number;
  readonly message: string;
  readonly count: number;
}

/** The latest errors, newest first. One that comes again is counted, not repeated. */
export class ErrorLog {
  recent: readonly LoggedError[] = [];
  total = 0;

  constructor(readonly clock: { readonly time: number }) {}

  add(text: string): void {
    const message = text.length > MOST_CHARACTERS ? `${text.slice(0, MOST_CHARACTERS)}…` : text;
    const earlier = this.recent.find((error) => error.message === message);
    const latest = { time: this.clock.time, message, count: (earlier?.count ?? 0) + 1 };
    this.recent = [latest, ...this.recent.filter((error) => error !== earlier)].slice(0, KEPT);
    this.total++;
  }
}
