import { checkoutPath } from "./checkout.ts";
import { type Outcome, type ProcessOptions, RunningProcess } from "./process.ts";

/** Deno's arguments for running beamtwin from source. `--quiet` keeps its download notices out of stderr. */
export const FROM_SOURCE = ["run", "--quiet", "-A", checkoutPath("main.ts")];

/** Starts beamtwin: `await using run = start([…]); await run.waitFor("ready"); await run.stop();`. */
export function start(args: string[], options?: ProcessOptions): RunningProcess {
  return new RunningProcess(Deno.execPath(), [...FROM_SOURCE, ...args], options);
}

/** Runs beamtwin to its end, as a user would. */
export function beamtwin(args: string[], options?: ProcessOptions): Promise<Outcome> {
  return start(args, options).finished();
}
