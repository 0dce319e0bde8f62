import assert from "node:assert/strict";
import { setTimeout as delay } from "node:timers/promises";
import { start } from "../support/cli.ts";
import { scratch } from "../support/scratch.ts";
import { startKafka } from "../support/servers.ts";
import { type Benchmark, leastOf } from "./benchmark.ts";
import { MILLISECOND, pairsFile } from "./pairs.ts";

const PERIODS = Array(5).fill(MILLISECOND);
const SECONDS = 15;

/** Ticks a second of five pairs, where a tick takes one round trip through the broker, and where it takes two. */
export const kafka: Benchmark = {
  name: "kafka",
  async measure() {
    await using broker = await startKafka({ tuned: true });
    using folder = scratch({ "pairs.yaml": pairsFile(PERIODS) });
    const flags = [folder.join("pairs.yaml"), "--brokers", broker.address];
    const tick = (...processes: string[][]) => async (): Promise<number> => {
      await using stack = new AsyncDisposableStack();
      for (const names of processes) stack.use(start(["components", ...names, ...flags]));
      const scheduler = stack.use(start(["scheduler", ...flags, "--json"], { cwd: folder.path }));
      await scheduler.waitFor("ready");
      await delay(1000 * SECONDS);
      const { code, stdout, stderr } = await scheduler.stop();
      assert.equal(code, 130, stderr);
      const { time, updates, wall_seconds } = JSON.parse(stdout);
      assert.equal(updates, 2 * PERIODS.length * (time / MILLISECOND + 1));
      return wall_seconds / (time / MILLISECOND);
    };
    const all = (kind: string): string[] => PERIODS.map((_, index) => kind + index);
    // The first round also warms the broker up.
    const [together, apart] = await leastOf(3, tick([]), tick(all("current"), all("sink")));
    return [
      {
        what: "Ticks over Kafka, one process of components",
        unit: "/s",
        value: 1 / together,
        target: { atLeast: 100 },
      },
      { what: "Ticks over Kafka, wires across two processes", unit: "/s", value: 1 / apart, target: { atLeast: 50 } },
    ];
  },
};
