import { type Scratch, scratch } from "../support/scratch.ts";
import { type Benchmark, leastOf, type Result } from "./benchmark.ts";
import { MILLISECOND, pairsFile, updatesUntil } from "./pairs.ts";
import { timedRun } from "./timed_run.ts";

// Enough to outweigh the scatter in the time that reading 10,000 components takes.
const UPDATES = 60e6;

const PERIODS: Record<string, (pair: number) => number> = {
  equal: () => MILLISECOND,
  // Multiples of the golden ratio spread evenly over 1 to 2 ms, so that hardly any two pairs wake together.
  differing: (pair) => Math.round(MILLISECOND * (1 + pair * 0.6180339887 % 1)),
};

/** Nanoseconds for each update. A run to time 0 is subtracted, which takes out the reading of a large file. */
async function costOfUpdate(folder: Scratch, periods: number[]): Promise<number> {
  const file = folder.write("pairs.yaml", pairsFile(periods));
  const until = Math.ceil(UPDATES / updatesUntil(periods, 1));
  const time = (seconds: number) => async () => (await timedRun(file, seconds, updatesUntil(periods, seconds))).run;
  const [long, empty] = await leastOf(3, time(until), time(0));
  return 1e9 * (long - empty) / (updatesUntil(periods, until) - updatesUntil(periods, 0));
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
      results.push({
        what: `an update among 10,000 components, ${kind} periods`,
        unit: "ns",
        value: await cost(10_000),
        against: { name: "among 10", value: await cost(10) },
        target: { atMost: 3 },
      });
    }
    return results;
  },
};
