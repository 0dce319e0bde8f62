import assert from "node:assert/strict";
import { checkoutPath } from "../support/checkout.ts";
import { runProcess } from "../support/process.ts";
import { scratch } from "../support/scratch.ts";
import type { Benchmark, Result } from "./benchmark.ts";
import { MILLISECOND, pairsFile } from "./pairs.ts";

const FILES = {
  "pairs.yaml": pairsFile(Array(5).fill(MILLISECOND)),
  "beamline.yaml": `
devices:
  ring: { type: source, value: 1.0e+6 }
  x: { type: motor, velocity: 2, limits: [-5, 5] }
  diode: { type: monitor, model: gaussian, noise: poisson, inputs: { x: x.position, flux: ring.value } }
  camera: { type: camera, inputs: { flux: ring.value } }
`,
};

/** The peak resident memory of one beamtwin process, in MiB. */
async function peak(args: string[]): Promise<number> {
  using folder = scratch(FILES);
  const preload = checkoutPath("tests/bench/report_peak_memory.ts");
  const command = ["run", "-A", "--preload", preload, checkoutPath("main.ts"), ...args];
  const { code, stderr } = await runProcess(Deno.execPath(), command, { cwd: folder.path, timeoutMs: 600_000 });
  assert.equal(code, 0, stderr);
  return Number(/peak KiB (\d+)/.exec(stderr)?.[1]) / 1024;
}

async function growth(what: string, length: number, args: (length: number) => string[]): Promise<Result> {
  return {
    what: `peak memory, ${what}`,
    unit: "MiB",
    against: { name: "a tenth of it", value: await peak(args(length / 10)) },
    value: await peak(args(length)),
    // Flat, give or take the moment at which the garbage collector runs.
    target: { atMost: 1.2 },
  };
}

/** Whether memory stays flat as the work gets longer. */
export const memory: Benchmark = {
  name: "memory",
  async measure() {
    // A first start transpiles the source, which takes memory that later ones do not.
    await peak(["scan", "beamline.yaml", "--count", "1", "--read", "diode"]);
    const scan =
      (read: string) => (points: number) => ["scan", "beamline.yaml", "--axis", `x=-3:3:${points}`, "--read", read];
    const million = await growth("scan of a million points", 1e6, scan("diode"));
    return [
      await growth("run of 100 million updates", 10_000, (until) => ["run", "pairs.yaml", "--until", `${until}`]),
      million,
      { what: million.what, unit: "MiB", value: million.value, target: { atMost: 300 } },
      await growth("scan of 5,000 frames", 5000, scan("diode,camera")),
      { what: "peak memory, the demo", unit: "MiB", value: await peak(["run"]), target: { atMost: 300 } },
    ];
  },
};
