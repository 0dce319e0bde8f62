import assert from "node:assert/strict";
import { checkoutPath } from "../support/checkout.ts";
import { runProcess } from "../support/process.ts";
import { scratch } from "../support/scratch.ts";
import { realYggdrasil } from "../yggdrasil/real.ts";
import { IMPORTS, rowsIn } from "../yggdrasil/integration.ts";
import { type Benchmark, leastOf } from "./benchmark.ts";

const MODEL = `${IMPORTS}import sys
source, target = YggAsciiTableInput("input" + sys.argv[1]), YggAsciiTableOutput("output" + sys.argv[1], "%6s\\t%d\\t%f\\n")
while True:
    flag, row = source.recv()
    if not flag:
        break
    target.send(*row)
`;

const INTEGRATION = `
models:
  - { name: modelA, language: python, args: [./model.py, A], inputs: inputA, outputs: outputA }
  - { name: modelB, language: python, args: [./model.py, B], inputs: inputB, outputs: outputB }
connections:
  - { input: ./input.txt, output: inputA, filetype: table }
  - { input: outputA, output: inputB }
  - { input: outputB, output: ./output.txt, filetype: table }
`;

/** Passes rows through two Python models. Gives the seconds from start to exit, and the runner's peak memory in MiB. */
async function pass(rows: number, runner: "beamtwin" | "yggdrasil"): Promise<{ seconds: number; peak: number }> {
  const table = Array.from({ length: rows }, (_, row) => `sample\t${row}\t${(row / 8).toFixed(6)}`);
  using folder = scratch({
    "model.py": MODEL,
    "run.yml": INTEGRATION,
    "input.txt": `# %6s\t%d\t%f\n${table.join("\n")}\n`,
  });
  const { yggrun, env } = await realYggdrasil();
  const preload = checkoutPath("tests/bench/report_peak_memory.ts");
  const ours = ["run", "-A", "--preload", preload, checkoutPath("main.ts"), "run"];
  const [program, ...args] = runner === "yggdrasil" ? [yggrun] : [Deno.execPath(), ...ours];
  const started = performance.now();
  const { code, stderr } = await runProcess(program, [...args, "run.yml"], {
    cwd: folder.path,
    env,
    timeoutMs: 900_000,
  });
  const seconds = (performance.now() - started) / 1000;
  assert.equal(code, 0, stderr);
  assert.deepEqual(rowsIn(folder.read("output.txt")), table);
  return { seconds, peak: Number(/peak KiB (\d+)/.exec(stderr)?.[1]) / 1024 };
}

export const yggdrasil: Benchmark = {
  name: "yggdrasil",
  async measure() {
    const seconds = (runner: "beamtwin" | "yggdrasil") => async () => (await pass(1000, runner)).seconds;
    const [ours, theirs] = await leastOf(2, seconds("beamtwin"), seconds("yggdrasil"));
    const [fewer, million] = [await pass(250_000, "beamtwin"), await pass(1e6, "beamtwin")];
    return [{
      what: "rows through two Python models, 1,000 from start to exit",
      unit: "/s",
      value: 1000 / ours,
      against: { name: "yggdrasil", value: 1000 / theirs },
      target: { atLeast: 15 },
    }, {
      what: `peak memory, a million rows (in ${million.seconds.toFixed(0)} s)`,
      unit: "MiB",
      value: million.peak,
      against: { name: "a quarter of them", value: fewer.peak },
      target: { atMost: 1.2 },
    }];
  },
};
