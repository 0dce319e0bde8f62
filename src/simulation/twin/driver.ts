import { setImmediate } from "node:timers";
import type { Kernel } from "../../kernel/mod.ts";
import { Status } from "../../signals/mod.ts";
import { formatDuration, NS_PER_SECOND, RunError } from "../../spec/mod.ts";
import type { Simulation } from "../simulation.ts";
import { nanoseconds, Operation, type OperationParts, type WaitOptions } from "./operation.ts";

/** Ends as `status` does, or fails once `timeout` nanoseconds have passed. */
function within(kernel: Kernel, timeout: number | undefined, status: Status, what: string): Status {
  if (timeout === undefined) return status;
  const limited = new Status();
  const expire = (): void => limited.finish(`${what} took more than ${formatDuration(timeout)}`);
  // What ends at the very instant of the time-out is in time.
  limited.onDone(kernel.alarm(kernel.time + timeout, () => kernel.whenSettled(expire)));
  status.onDone(({ failure }) => limited.finish(failure));
  return limited;
}

/**
 * Runs the clock for as long as a program awaits something in virtual time, and stops it at the instant that any wait
 * ends. So concurrent waits share one clock, and the code after each sees the time at which it ended.
 */
export class Driver {
  readonly simulation: Simulation;
  readonly #waits = new Map<object, (error: unknown) => void>();
  #oneEnded = false;
  #driving = false;
  /** A failed kernel is in the middle of a tick, and cannot go on. */
  #failure: unknown;
  /** The operations begun inside `allOrNone`. */
  #begun?: Pick<Operation, "cancel">[];

  constructor(simulation: Simulation) {
    this.simulation = simulation;
  }

  /** Virtual seconds since the start. */
  get seconds(): number {
    return this.simulation.kernel.time / NS_PER_SECOND;
  }

  /** Wraps a status for a program, with a time-out if it wants one. `what` names it in the message. */
  operation<Result = void>(
    status: Status,
    what: string,
    { timeout }: WaitOptions = {},
    parts: Omit<OperationParts<Result>, "wait" | "now"> = {},
  ): Operation<Result> {
    const { kernel } = this.simulation;
    const limited = within(kernel, nanoseconds(timeout), status, what);
    const operation = new Operation(limited, {
      ...parts,
      wait: (status) => this.wait(status),
      now: () => this.seconds,
    });
    this.#begun?.push(operation);
    return operation;
  }

  /** If `begin` throws, the operations that it has begun by then are cancelled. */
  allOrNone<Result>(begin: () => Result): Result {
    const outer = this.#begun;
    this.#begun = [];
    try {
      return begin();
    } catch (thrown) {
      for (const operation of this.#begun.splice(0)) operation.cancel();
      throw thrown;
    } finally {
      this.#begun = outer;
    }
  }

  /** Rejects with a RunError if the status fails or can never end. */
  wait(status: Status): Promise<void> {
    return new Promise((resolve, reject) => {
      if (this.#failure) return reject(this.#failure);
      const key = {};
      this.#waits.set(key, reject);
      status.onDone(({ failure }) => {
        this.#waits.delete(key);
        this.#oneEnded = true;
        if (failure === undefined) resolve();
        else reject(new RunError(failure));
      });
      if (!this.#driving) void this.#drive();
    });
  }

  /** Waits `delay` nanoseconds, and then for every tick at that instant. */
  sleep(delay: number): Promise<void> {
    const { kernel } = this.simulation;
    const status = new Status();
    kernel.alarm(kernel.time + delay, () => kernel.whenSettled(() => status.finish()));
    return this.wait(status);
  }

  async #drive(): Promise<void> {
    this.#driving = true;
    while (this.#waits.size > 0) {
      // The code behind the waits that have ended runs on to its next wait before time moves again.
      await new Promise((resolve) => setImmediate(resolve));
      if (this.#waits.size === 0) break;
      this.#oneEnded = false;
      try {
        await this.simulation.run({ done: () => this.#oneEnded });
        const time = formatDuration(this.simulation.kernel.time);
        if (!this.#oneEnded) {
          this.#rejectAll(new RunError(`nothing is left to do at ${time}, so the wait can never end`));
        }
      } catch (thrown) {
        this.#rejectAll(this.#failure = thrown);
      }
    }
    this.#driving = false;
  }

  #rejectAll(error: unknown): void {
    for (const reject of this.#waits.values()) reject(error);
    this.#waits.clear();
  }
}
