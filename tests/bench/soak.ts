import assert from "node:assert/strict";
import { connectRedis } from "../../src/mod.ts";
import { RawClient } from "../epics/raw_client.ts";
import { loopbackEnvironment, udpPort } from "../epics/served.ts";
import { start } from "../support/cli.ts";
import { scratch } from "../support/scratch.ts";
import { startRedis } from "../support/servers.ts";
import type { Benchmark } from "./benchmark.ts";

const MINUTES = 10;
const MONITORED = ["T:x.RBV", "T:y.RBV", "T:diode:counts"];

/** The demo's scan at the speed of the wall clock, with a client of each kind that reads and writes all the while. */
export const soak: Benchmark = {
  name: "soak",
  async measure() {
    using folder = scratch();
    await using server = await startRedis();
    await using repeater = await udpPort();
    await using twin = start(["run", "--serve", "0", "--epics", "T:", "--redis", server.address], {
      cwd: folder.path,
      env: loopbackEnvironment(0, repeater.port),
      timeoutMs: (MINUTES + 2) * 60_000,
    });
    const ready = await twin.waitFor("ready");
    const [url] = /http:\/\/[\d.:]+/.exec(ready)!;
    const heard = { epics: 0, redis: 0, events: 0 };

    using epics = await RawClient.connect(Number(/epics on \S+:(\d+)/.exec(ready)![1]));
    for (const name of MONITORED) await epics.monitor(name);
    await using redis = await connectRedis(server.address);
    await redis.subscribePattern("info/*", () => void heard.redis++);
    const { body: events } = await fetch(`${url}/api/events`);
    // The stream breaks off when the twin is stopped.
    events!.pipeTo(new WritableStream({ write: () => void heard.events++ })).catch(() => {});

    const resident: number[][] = [];
    for (let minute = 0; minute < MINUTES; minute++) {
      const samples = resident[minute] = [] as number[];
      for (const end = performance.now() + 60_000; performance.now() < end;) {
        await epics.put({ "T:slits:width": 1 });
        await redis.xadd("beamtwin/writes", { signal: "slits.height", value: "1" });
        await (await fetch(`${url}/api/frames/camera.image`)).arrayBuffer();
        heard.epics += epics.replies.splice(0).filter(({ command }) => command === 1).length;
        samples.push(Number(/VmRSS:\s*(\d+)/.exec(await Deno.readTextFile(`/proc/${twin.pid}/status`))![1]) / 1024);
        await new Promise((resolve) => setTimeout(resolve, 100));
      }
    }
    assert.ok(Object.values(heard).every((count) => count > MINUTES * 60), JSON.stringify(heard));
    const peaks = resident.map((samples) => Math.max(...samples));
    console.error(`Peak MiB by minute: ${peaks.map(Math.round).join(", ")}`);
    return [{
      what: `memory in minute ${MINUTES} of the demo, with clients`,
      unit: "MiB",
      value: peaks.at(-1)!,
      against: { name: "minute 3", value: peaks[2] },
      target: { atMost: 1.1 },
    }];
  },
};
