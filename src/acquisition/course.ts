import type { Kernel } from "../kernel/mod.ts";
import { type Signals, Status } from "../signals/mod.ts";
import { describeFailure, formatDuration } from "../spec/mod.ts";

/** Something done in steps, each of which waits in virtual time. It is resumed at the instant that a wait ends. */
export type Procedure = Generator<Status, void, void>;

/** What a scan waits for, as plain data: the end of the writes to a signal, or a time. */
export type Wait = ({ readonly write: string } | { readonly until: number }) & {
  readonly limit?: { readonly what: string; readonly since: number; readonly timeout: number };
};

/** Where a procedure stands. */
export interface Standing {
  readonly step: string;
  readonly waits: readonly Wait[];
}

/** After all faults. */
const PLACE = Number.MAX_SAFE_INTEGER;
const SKIPPED = Status.all([]);

const deadlineOf = ({ limit }: Wait): number => limit ? limit.since + limit.timeout : Infinity;

/** Ends when all its waits have, or when the first fails or is overdue. */
export class Waiting extends Status {
  /** The waits that have not ended. */
  left: readonly Wait[];
  readonly #kernel: Kernel;
  readonly #onEnd?: (left: readonly Wait[]) => void;
  readonly #callOffs: (() => void)[] = [];

  constructor(kernel: Kernel, signals: Signals, waits: readonly Wait[], onEnd?: (left: readonly Wait[]) => void) {
    super();
    this.#onEnd = onEnd;
    this.#kernel = kernel;
    this.left = waits;
    for (const wait of waits) {
      if ("write" in wait) signals.get(wait.write).writing().onDone(({ failure }) => this.#end(wait, failure));
      else if (wait.until < Infinity) this.#callOffs.push(kernel.alarm(wait.until, () => this.#end(wait), PLACE));
    }
    if (waits.length === 0) this.finish();
    else this.#watchDeadline();
  }

  override finish(failure?: string): void {
    for (const callOff of this.#callOffs) callOff();
    super.finish(failure);
  }

  /** Has a wait with no end come to one now. */
  release(): void {
    const wait = { until: this.#kernel.time };
    this.left = [wait];
    this.#callOffs.push(this.#kernel.alarm(wait.until, () => this.#end(wait), PLACE));
  }

  #end(wait: Wait, failure?: string): void {
    this.left = this.left.filter((other) => other !== wait);
    this.#onEnd?.(this.left);
    if (failure !== undefined || this.left.length === 0) this.finish(failure);
  }

  #watchDeadline(): void {
    const kernel = this.#kernel;
    const earliest = this.left.reduce((earliest, wait) => Math.min(earliest, deadlineOf(wait)), Infinity);
    if (earliest === Infinity) return;
    // What ends at the very instant of its time-out is in time.
    this.#callOffs.push(kernel.alarm(earliest, () =>
      kernel.whenSettled(() => {
        const { limit } = this.left.find((wait) => deadlineOf(wait) <= kernel.time) ?? {};
        if (limit) this.finish(`${limit.what} took more than ${formatDuration(limit.timeout)}`);
        else if (!this.done) this.#watchDeadline();
      })));
  }
}

/**
 * Runs a procedure whose steps have names, so that it can be taken up again from a checkpoint: it is then run from its
 * start, its steps are skipped up to the one at which it stood, and that one only waits. So a procedure keeps its loop
 * counters in saved data, and does nothing outside its steps while `resuming`.
 */
export class Course {
  readonly kernel: Kernel;
  readonly signals: Signals;
  #step = "";
  #waiting?: Waiting;
  #resumeAt?: Standing;

  constructor(kernel: Kernel, signals: Signals, resumeAt?: Standing) {
    this.kernel = kernel;
    this.signals = signals;
    this.#resumeAt = resumeAt;
  }

  /** The name of the step that it is on its way to. */
  get resuming(): string | undefined {
    return this.#resumeAt?.step;
  }

  get standing(): Standing {
    return { step: this.#step, waits: this.#waiting!.left };
  }

  /** `begin` acts, and tells what to wait for. */
  step(name: string, begin: () => readonly Wait[]): Status {
    if (this.#resumeAt && this.#resumeAt.step !== name) return SKIPPED;
    const waits = this.#resumeAt?.waits ?? begin();
    this.#resumeAt = undefined;
    this.#step = name;
    return this.#waiting = this.waitFor(waits);
  }

  /** For waits that go on beside the steps. `onEnd` is called as each ends, to keep the rest in saved data. */
  waitFor(waits: readonly Wait[], onEnd?: (left: readonly Wait[]) => void): Waiting {
    return new Waiting(this.kernel, this.signals, waits, onEnd);
  }

  /** Ends the step, if it is at one that waits without end. */
  release(): void {
    if (this.#waiting?.left.some((wait) => "until" in wait && wait.until === Infinity)) this.#waiting.release();
  }

  write(address: string, value: unknown): Wait {
    this.signals.get(address).write(value);
    return { write: address };
  }

  /** The same wait, given up after `timeout` nanoseconds from now. */
  limited(wait: Wait, what: string, timeout: number | undefined): Wait {
    if (timeout === undefined) return wait;
    const limit = { what, since: this.kernel.time, timeout };
    return "write" in wait ? { write: wait.write, limit } : { until: wait.until, limit };
  }

  /** There is no promise between the steps. The status fails with the first wait or step that does. */
  perform(procedure: Procedure, onThrow?: (thrown: unknown) => void): Status {
    const outcome = new Status();
    const next = (): IteratorResult<Status> => procedure.next();
    const resume = (ended: Status): void => {
      let waiting = ended;
      while (!outcome.done && waiting.done) {
        if (waiting.failure !== undefined) return outcome.finish(waiting.failure);
        let step;
        try {
          step = this.signals.fromInside(next);
        } catch (thrown) {
          onThrow?.(thrown);
          return outcome.finish(describeFailure(thrown));
        }
        if (step.done) return outcome.finish();
        waiting = step.value;
      }
      if (!outcome.done) waiting.onDone(resume);
    };
    outcome.onDone(() => this.#waiting?.finish());
    resume(SKIPPED);
    return outcome;
  }
}
