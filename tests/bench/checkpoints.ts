import assert from "node:assert/strict";
import { checkoutPath } from "../support/checkout.ts";
import { FROM_SOURCE } from "../support/cli.ts";
import { outputOf } from "../support/process.ts";
import { scratch } from "../support/scratch.ts";
import { type Benchmark, leastOf } from "./benchmark.ts";

const demo = (rules: object[]) => async (): Promise<number> => {
  using folder = scratch({ "rules.yaml": JSON.stringify({ checkpoints: { wallclock_time: rules } }) });
  const args = [...FROM_SOURCE, "run", checkoutPath("examples/demo.yaml"), "rules.yaml", "--json"];
  const { wall_seconds, checkpoint } = JSON.parse(await outputOf(Deno.execPath(), args, { cwd: folder.path }));
  assert.equal(checkpoint !== undefined, rules.length > 0);
  return wall_seconds;
};

/** What checkpoints cost the demo's scan. The first comes early, since the scan takes little more than a second. */
export const checkpoints: Benchmark = {
  name: "checkpoints",
  async measure() {
    const [taking, plain] = await leastOf(15, demo([{ start: 0.2, every: 1 }]), demo([]));
    return [{
      what: "the demo's scan with a checkpoint every second",
      unit: "ms",
      value: 1000 * taking,
      against: { name: "without", value: 1000 * plain },
      target: { atMost: 1.05 },
    }];
  },
};
