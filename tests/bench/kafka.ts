import assert from "node:assert/strict";
import { start } from "../support/cli.ts";
import { scratch } from "../support/scratch.ts";
import { startKafka } from "../support/servers.ts";
import { type Benchmark, leastOf } from "./benchmark.ts";
import { MILLISECOND, pairsFile, updatesUntil } from "./pairs.ts";

const PERIODS = Array(5).fill(MILLISECOND);
const TICKS = 3000;
const patient = { timeoutMs: 600_000 };

/** Ticks a second of five pairs, where a tick takes one round trip through the broker, and where it takes two. */
export const kafka: Benchmark = {
  name: "kafka",
  async measure() {
    await using broker = await startKafka({ tuned: true });
    using folder = scratch({ "pairs.yaml": pairsFile(PERIODS) });
    const flags = [folder.join("pairs.yaml"), "--brokers", broker.address];
    const tick = (...processes: string[][]) => async (): Promise<number> => {
      await using stack = new AsyncDisposableStack();
      for (const names of processes) stack.use(start(["components", ...names, ...flags], patient));
      const scheduler = start(["scheduler", ...flags, "--until", `${TICKS}ms`, "--json"], patient);
      const { code, stdout, stderr } = await scheduler.finished();
      assert.equal(code, 0, stderr);
      const { updates, wall_seconds } = JSON.parse(stdout);
      assert.equal(updates, updatesUntil(PERIODS, TICKS / 1000));
      return wall_seconds / TICKS;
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
