import { Status } from "../../signals/mod.ts";
import { InputError, parseDuration } from "../../spec/mod.ts";

/** Seconds, or text such as "250 ms". */
export type Duration = number | string;

export interface WaitOptions {
  /** In virtual time. Without it, a wait ends when it succeeds or when nothing is left to do. */
  readonly timeout?: Duration;
}

/** How far an operation has come. Times are virtual seconds. */
export interface Progress {
  readonly initial: number;
  readonly current: number;
  readonly target: number;
  readonly fraction: number;
  readonly units?: string;
  readonly elapsed: number;
  /** At the pace so far. */
  readonly remaining?: number;
}

export function nanoseconds(duration: Duration): number;
export function nanoseconds(duration: Duration | undefined): number | undefined;
export function nanoseconds(duration: Duration | undefined): number | undefined {
  const ns = duration === undefined ? undefined : parseDuration(duration);
  if (ns !== undefined || duration === undefined) return ns;
  throw new InputError(`"${duration}" is not a duration`, 'Give seconds, or a unit as in "250 ms".');
}

export interface OperationParts<Result> {
  /** Runs the clock until a status ends. */
  wait(status: Status): Promise<void>;
  /** Virtual seconds. */
  now(): number;
  /** Stops what was begun, after a cancellation or a time-out. */
  stop?(): void;
  /** A number that goes toward a target. */
  gauge?: {
    readonly target: number;
    readonly units?: string;
    read(): number;
    subscribe(changed: () => void): () => void;
  };
  result?(): Result;
}

/** Something that has begun in virtual time. Awaiting it lets time pass until it ends; a failure is a RunError. */
export class Operation<Result = void> implements Promise<Result> {
  readonly [Symbol.toStringTag] = "Operation";
  readonly #status = new Status();
  readonly #parts: OperationParts<Result>;
  readonly #began: number;
  readonly #initial: number;
  #promise?: Promise<Result>;

  constructor(status: Status, parts: OperationParts<Result>) {
    this.#parts = parts;
    this.#began = parts.now();
    this.#initial = parts.gauge?.read() ?? 0;
    this.#status.onDone(({ failure }) => failure !== undefined && parts.stop?.());
    this.#status.onDone(status.onDone(({ failure }) => this.#status.finish(failure)));
  }

  static statusOf(operation: Operation<unknown>): Status {
    return operation.#status;
  }

  get done(): boolean {
    return this.#status.done;
  }

  /** Stops the motor or the detector, and fails the operation. */
  cancel(): void {
    this.#status.finish("the operation was cancelled");
  }

  /** Calls back now and at each step of the way, if the operation has a measure of its progress. */
  watch(watcher: (progress: Progress) => void): this {
    const { gauge, now } = this.#parts;
    if (!gauge) return this;
    const report = (): void => {
      const { target, units } = gauge;
      const [initial, current, elapsed] = [this.#initial, gauge.read(), now() - this.#began];
      const fraction = target === initial ? 1 : (current - initial) / (target - initial);
      const remaining = fraction > 0 ? Math.max(0, elapsed / fraction - elapsed) : undefined;
      watcher({ initial, current, target, fraction, units, elapsed, remaining });
    };
    report();
    this.#status.onDone(gauge.subscribe(report));
    return this;
  }

  then<Done = Result, Failed = never>(
    done?: ((value: Result) => Done | PromiseLike<Done>) | null,
    failed?: ((reason: unknown) => Failed | PromiseLike<Failed>) | null,
  ): Promise<Done | Failed> {
    return (this.#promise ??= this.#parts.wait(this.#status).then(() => this.#parts.result?.() as Result)).then(
      done,
      failed,
    );
  }

  catch<Failed = never>(failed?: ((reason: unknown) => Failed | PromiseLike<Failed>) | null): Promise<Result | Failed> {
    return this.then(undefined, failed);
  }

  finally(ended?: (() => void) | null): Promise<Result> {
    return this.then().finally(ended);
  }
}
