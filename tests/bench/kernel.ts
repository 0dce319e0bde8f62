import { runPython } from "../support/python.ts";
import { scratch } from "../support/scratch.ts";
import { type Benchmark, leastOf } from "./benchmark.ts";
import { MILLISECOND, pairsFile, updatesUntil } from "./pairs.ts";
import { timedRun } from "./timed_run.ts";

// Each side gets a few seconds of work. beamtwin's time includes its start-up; tickit's does not.
const SIMULATED_SECONDS = 3000;
const TICKIT_UPDATES = 40_000;

/** Device updates a second, in tickit and in beamtwin, on one file. */
export const kernel: Benchmark = {
  name: "kernel",
  async measure() {
    const periods = Array<number>(5).fill(MILLISECOND);
    const updates = updatesUntil(periods, SIMULATED_SECONDS);
    using folder = scratch();
    const file = folder.write("pairs.yaml", pairsFile(periods));
    const driver = new URL("tickit_updates.py", import.meta.url);

    const [ours, theirs] = await leastOf(
      3,
      async () => (await timedRun(file, SIMULATED_SECONDS, updates)).process / updates,
      async () => {
        const run = JSON.parse(await runPython("tickit", driver, [file, `${TICKIT_UPDATES}`]));
        return run.seconds / run.updates;
      },
    );
    return [{
      what: "updates, 5 Current → Sink pairs",
      unit: "/s",
      value: 1 / ours,
      against: { name: "tickit", value: 1 / theirs },
      target: { atLeast: 500 },
    }];
  },
};
