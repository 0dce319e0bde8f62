import { connectRedis, type RedisConnector } from "../../src/mod.ts";
import { runPython } from "../support/python.ts";
import { startRedis } from "../support/servers.ts";
import { type Benchmark, leastOf, type Result } from "./benchmark.ts";

const KEY = "info/devices/readback/samx";

async function secondsForEach(connector: RedisConnector, count: number, size: number): Promise<number> {
  const message = (index: number): unknown => ({
    $type: "DeviceMessage",
    signals: { samx: { value: index + 0.5, timestamp: Date.now() / 1000 } },
  });
  const began = performance.now();
  for (let start = 0; start < count; start += size) {
    if (size === 1) await connector.setAndPublish(KEY, message(start));
    else {
      const pipeline = connector.pipeline();
      for (let index = start; index < start + size; index++) pipeline.setAndPublish(KEY, message(index));
      await pipeline.execute();
    }
  }
  return (performance.now() - began) / 1000 / count;
}

/** Readbacks that are made, encoded, set and published, by the connector and by bec_lib's, on one server. */
export const redis: Benchmark = {
  name: "redis",
  async measure() {
    await using server = await startRedis();
    await using connector = await connectRedis(server.address);
    const results: Result[] = [];
    for (const [count, size] of [[4000, 1], [20_000, 100]]) {
      const args = [server.address, `${count}`, `${size}`];
      const [ours, theirs] = await leastOf(
        4,
        () => secondsForEach(connector, count, size),
        async () => Number(await runPython("bec", new URL("redis_bec_lib.py", import.meta.url), args)),
      );
      results.push({
        what: `Redis messages, ${size === 1 ? "one at a time" : `in pipelines of ${size}`}`,
        unit: "/s",
        value: 1 / ours,
        against: { name: "bec_lib", value: 1 / theirs },
        target: { atLeast: 1 },
      });
    }
    return results;
  },
};
