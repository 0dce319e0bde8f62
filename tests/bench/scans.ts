import assert from "node:assert/strict";
import { checkoutPath } from "../support/checkout.ts";
import { FROM_SOURCE } from "../support/cli.ts";
import { outputOf } from "../support/process.ts";
import { runPython } from "../support/python.ts";
import { scratch } from "../support/scratch.ts";
import { type Benchmark, leastOf, type Result } from "./benchmark.ts";

/** The seconds of the whole process, and those of the scan from opening its files to closing them. */
async function timedScan(args: string[], points: number): Promise<{ process: number; scan: number }> {
  using out = scratch();
  const started = performance.now();
  const output = await outputOf(Deno.execPath(), [...FROM_SOURCE, "scan", ...args, "--out", out.path, "--json"]);
  const summary = JSON.parse(output);
  assert.equal(summary.points, points);
  return { process: (performance.now() - started) / 1000, scan: summary.wall_seconds };
}

async function besideBluesky(what: string, detector: string, side: number, atLeast: number): Promise<Result> {
  using folder = scratch();
  const axes = ["--axis", `stage.x=1:2:${side}`, "--axis", `stage.y=2:3:${side}`];
  // The peer's script has no sensors.
  const without = ["sensor", "sensor_group"].flatMap((name) => ["--set", `${name}.enabled=false`]);
  const args = [checkoutPath("examples/ophyd_async_demo.yaml"), ...without, ...axes, "--read", detector];
  const script = new URL("bluesky_grid.py", import.meta.url);
  const [ours] = await leastOf(3, async () => (await timedScan(args, side ** 2)).scan);
  const theirs = Number(await runPython("bluesky", script, [detector, `${side}`, folder.path], { timeoutMs: 600_000 }));
  return {
    what: `${side} × ${side} grid, ${what}`,
    unit: "points/s",
    value: side ** 2 / ours,
    against: { name: "bluesky", value: side ** 2 / theirs },
    target: { atLeast },
  };
}

/** The grid scan of ophyd-async's tutorial, beside bluesky with ophyd-async's simulated devices. */
export const grid: Benchmark = {
  name: "grid",
  measure: async () => [
    await besideBluesky("point detector", "channel", 150, 100),
    await besideBluesky("240 × 320 frames", "pattern_detector", 50, 5),
  ],
};

/** Large noisy frames into a file, beside BEC's camera, which only makes them. */
export const frameScan: Benchmark = {
  name: "frame-scan",
  async measure() {
    const [size, sigma, frames] = [1024, 205, 500];
    using folder = scratch();
    const results: Result[] = [];
    for (const peak of [100, 10_000]) {
      const params = { amplitude: peak, covariance: [[sigma ** 2, 0], [0, sigma ** 2]] };
      const camera = { type: "camera", width: size, height: size, exposure: 1, params };
      const file = folder.write("camera.yaml", JSON.stringify({ devices: { camera } }));
      const script = new URL("bec_frames.py", import.meta.url);
      const [ours, theirs] = await leastOf(
        3,
        async () => (await timedScan([file, "--count", `${frames}`], frames)).process / frames,
        async () => Number(await runPython("bec", script, [size, sigma, peak].map(String))),
      );
      results.push({
        what: `scan of ${frames} frames, ${size} × ${size}, peak ${peak}`,
        unit: "frames/s",
        value: 1 / ours,
        against: { name: "BEC", value: 1 / theirs },
        target: { atLeast: 10 },
      });
    }
    return results;
  },
};
