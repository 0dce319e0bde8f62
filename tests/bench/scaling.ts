import { type Scratch, scratch } from "../support/scratch.ts";
import { type Benchmark, leastOf, type Result } from "./benchmark.ts";
import { MILLISECOND, pairsFile, updatesUntil } from "./pairs.ts";
import { timedRun } from "./timed_run.ts";

const UPDATES = 10e6;

const PERIODS: Record<string, (pair: number) => number> = {
  equal: () => MILLISECOND,
  // Multiples of the golden ratio spread evenly over 1 to 2 ms, so that hardly any two pairs wake together.
  differing: (pair) => Math.round(MILLISECOND * (1 + pair * 0.6180339887 % 1)),
};

/** A job that gives the nanoseconds for each update, without start-up and the reading of the file. */
function costOfUpdate(folder: Scratch, periods: number[]): () => Promise<number> {
  const file = folder.write(`pairs${periods.length}.yaml`, pairsFile(periods));
  const until = Math.ceil(UPDATES / updatesUntil(periods, 1));
  const updates = updatesUntil(periods, until);
  return async () => 1e9 * (await timedRun(file, until, updates)).run / updates;
}

/** Whether an update costs more in a large system. */
export const scaling: Benchmark = {
  name: "scaling",
  async measure() {
    using folder = scratch();
    const results: Result[] = [];
    for (const [kind, period] of Object.entries(PERIODS)) {
      const cost = (components: number) =>
        costOfUpdate(folder, Array.from({ length: components / 2 }, (_, pair) => period(pair)));
      const [large, small] = await leastOf(3, cost(10_000), cost(10));
      results.push({
        what: `an update among 10,000 components, ${kind} periods`,
        unit: "ns",
        value: large,
        against: { name: "among 10", value: small },
        target: { atMost: 3 },
      });
    }
    return results;
  },
};
