import type { Kernel } from "../kernel/mod.ts";
import { Status } from "../signals/mod.ts";
import { describeFailure, formatDuration } from "../spec/mod.ts";

/** Something done in steps, each of which waits in virtual time. It is resumed at the instant that a wait ends. */
export type Procedure = Generator<Status, void, void>;

/** Ends after the tick at `time`. Ending it early calls its alarm off. */
export function until(kernel: Kernel, time: number): Status {
  const status = new Status();
  status.onDone(kernel.alarm(time, () => status.finish()));
  return status;
}

/** Ends as `status` does, or fails once `timeout` nanoseconds have passed. */
export function within(kernel: Kernel, timeout: number | undefined, status: Status, what: string): Status {
  if (timeout === undefined) return status;
  const limited = new Status();
  const expire = (): void => limited.finish(`${what} took more than ${formatDuration(timeout)}`);
  // What ends at the very instant of the time-out is in time.
  limited.onDone(kernel.alarm(kernel.time + timeout, () => kernel.whenSettled(expire)));
  status.onDone(({ failure }) => limited.finish(failure));
  return limited;
}

/** Runs a procedure, with no promise between its steps. Its status fails with the first wait or step that does. */
export function perform(procedure: Procedure, onThrow?: (thrown: unknown) => void): Status {
  const outcome = new Status();
  const resume = (ended?: Status): void => {
    let waiting = ended;
    while (!outcome.done && (waiting === undefined || waiting.done)) {
      if (waiting?.failure !== undefined) return outcome.finish(waiting.failure);
      let step;
      try {
        step = procedure.next();
      } catch (thrown) {
        onThrow?.(thrown);
        return outcome.finish(describeFailure(thrown));
      }
      if (step.done) return outcome.finish();
      waiting = step.value;
    }
    if (!outcome.done) waiting!.onDone(resume);
  };
  resume();
  return outcome;
}
