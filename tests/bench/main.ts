// `deno task bench [NAME…]`: exits 1 if a target is missed or a benchmark cannot run.
import { cpus, loadavg } from "node:os";
import type { Result } from "./benchmark.ts";
import { benchmarks } from "./benchmarks.ts";
import { meetsTarget, table } from "./report.ts";

const names = benchmarks.map(({ name }) => name);
const unknown = Deno.args.find((name) => !names.includes(name));
if (unknown !== undefined) {
  console.error(`There is no benchmark "${unknown}". Choose from: ${names.join(", ")}.`);
  Deno.exit(2);
}

const machine = `${navigator.hardwareConcurrency} × ${cpus()[0].model}, ${Deno.build.target}`;
const conditions = `${machine}, Deno ${Deno.version.deno}, load ${loadavg()[0].toFixed(1)} at the start`;
const results: Result[] = [];
for (const { name, measure } of benchmarks) {
  if (Deno.args.length > 0 && !Deno.args.includes(name)) continue;
  console.error(`Measuring ${name}…`);
  try {
    results.push(...await measure());
  } catch (error) {
    console.error(`${name} could not be measured: ${error instanceof Error ? error.message : error}`);
    Deno.exitCode = 1;
  }
}

console.log(`${conditions}\n\n${table(results)}`);
if (!results.every(meetsTarget)) Deno.exitCode = 1;
