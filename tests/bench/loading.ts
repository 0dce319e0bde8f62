import assert from "node:assert/strict";
import { checkoutPath } from "../support/checkout.ts";
import { runProcess } from "../support/process.ts";
import { scratch } from "../support/scratch.ts";
import { type Benchmark, leastOf, type Result } from "./benchmark.ts";

type Files = Record<string, string>;

const lines = (count: number, line: (index: number) => string): string =>
  Array.from({ length: count }, (_, index) => line(index)).join("");

function devices(count: number): Files {
  const pair = (index: number): string =>
    `  x${index}: { type: motor, velocity: 2, limits: [-5, 5] }\n` +
    `  diode${index}: { type: monitor, model: gaussian, params: { center: 0.3 }, inputs: { x: x${index} } }\n`;
  return { "config.yaml": `devices:\n${lines(count / 2, pair)}` };
}

function table(rows: number): Files {
  const row = (index: number): string =>
    `${index / 8};${Math.sin(index).toFixed(6)};${index % 1000}\r\n`.replaceAll(".", ",");
  return {
    "config.yaml": "devices: { x: { type: motor }, curve: { type: lookup, table: ./table.csv, inputs: { x: x } } }",
    "table.csv": `A title\r\nx;y;count\r\nmm;V;1\r\n${lines(rows, row)}`,
  };
}

/** The seconds and the peak MiB of a whole `validate`. */
async function costOf(files: Files): Promise<{ seconds: number; peak: number }> {
  using folder = scratch(files);
  const command = [
    "run",
    "-A",
    "--preload",
    checkoutPath("tests/bench/report_peak_memory.ts"),
    checkoutPath("main.ts"),
    "validate",
    "config.yaml",
  ];
  let peak = Infinity;
  const [seconds] = await leastOf(3, async () => {
    const started = performance.now();
    const { code, stderr } = await runProcess(Deno.execPath(), command, { cwd: folder.path, timeoutMs: 600_000 });
    assert.equal(code, 0, stderr);
    peak = Math.min(peak, Number(/peak KiB (\d+)/.exec(stderr)?.[1]) / 1024);
    return (performance.now() - started) / 1000;
  });
  return { seconds, peak };
}

async function growth(noun: string, size: number, files: (size: number) => Files): Promise<Result[]> {
  const [small, large] = [await costOf(files(size / 10)), await costOf(files(size))];
  const [name, what] = [size / 10, size].map((count) => `${count.toLocaleString("en")} ${noun}`);
  // Ten times the work, give or take the garbage collector.
  const target = { atMost: 12 };
  return [
    { what: `loading ${what}`, unit: "s", value: large.seconds, against: { name, value: small.seconds }, target },
    {
      what: `peak memory, loading ${what}`,
      unit: "MiB",
      value: large.peak,
      against: { name, value: small.peak },
      target,
    },
  ];
}

/** Whether the time and the memory that files take grow no faster than the files. */
export const loading: Benchmark = {
  name: "loading",
  measure: async () => [...await growth("devices", 10_000, devices), ...await growth("rows", 1_000_000, table)],
};
