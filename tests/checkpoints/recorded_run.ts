import assert from "node:assert/strict";
import { cpSync } from "node:fs";
import { join } from "node:path";
import type { Random } from "fast-check";
import { loadPlugins } from "../../src/cli/plugins/load_plugins.ts";
import { Checkpointer, Journal, prepareSpec, Simulation, Trace } from "../../src/simulation/mod.ts";
import { InputError } from "../../src/spec/mod.ts";
import { loadHdf5 } from "../../src/storage/mod.ts";
import { dataset } from "../acquisition/beamline.ts";

/** The first of these that a signal takes is what a client writes. */
const VALUES = [true, 0.5, 2, 1, false, 0.02, 3];

export interface Recipe {
  files: string[];
  plugins?: string[];
  /** Nanoseconds. */
  until: number;
  /** Clients write to random signals whose addresses match. */
  writes?: RegExp;
}

function writeAtRandom({ signals }: Simulation, pattern: RegExp, random: Random): void {
  const writable = [...signals].filter(({ address, description }) => description.writable && pattern.test(address));
  const signal = writable[random.nextInt(0, writable.length - 1)];
  const first = random.nextInt(0, VALUES.length - 1);
  for (const value of [...VALUES.slice(first), ...VALUES]) {
    try {
      return void signal.write(value);
    } catch (thrown) {
      if (!(thrown instanceof InputError)) throw thrown;
    }
  }
}

/** An unbroken run into `out`, with a trace, a journal, and checkpoints after random ticks. Tells their paths. */
export async function recordRun(recipe: Recipe, out: string, random: Random, checkpoints: number): Promise<string[]> {
  const { files, plugins, until, writes } = recipe;
  const keepAll = { name: "keep", text: "checkpoints: { keep: 1000 }" };
  const { devices } = await loadPlugins({ plugin: plugins });
  const { spec, types } = await prepareSpec([...files, keepAll], { devices, settings: ["listen=false"] });
  const simulation = new Simulation(spec, { types, out });
  const { kernel } = simulation;
  const trace = new Trace(join(out, "trace.jsonl"), kernel);
  const journal = new Journal(simulation, { trace: trace.file.path, warn: assert.fail });
  const checkpointer = new Checkpointer(simulation, journal, trace.file, false);
  await loadHdf5();
  await simulation.startScans(spec.scans);

  const moments = (count: number) =>
    Array.from({ length: count }, () => random.nextInt(0, 1e6) * Math.floor(until / 1e6));
  const stops = [
    ...moments(checkpoints).map((time) => ({ time, take: true })),
    ...moments(writes ? 400 : 0).map((time) => ({ time, take: false })),
  ];
  const taken = [];
  for (const { time, take } of stops.sort((a, b) => a.time - b.time)) {
    await simulation.run({ until: Math.max(time, kernel.time) });
    // Also in the middle of an instant, with further ticks to come.
    for (let ticks = random.nextInt(0, 3); ticks > 0; ticks--) await kernel.run(until, 1);
    if (take) taken.push(await checkpointer.take());
    else writeAtRandom(simulation, writes!, random);
  }
  await simulation.run({ until });
  journal.end("");
  simulation.activeScan?.abort("the end");
  trace.file.close();
  return taken;
}

/** A copy of a run's folder, as if it had been killed long after one checkpoint and before the next. */
export function copyUpTo(out: string, checkpoint: string, copy: string): void {
  cpSync(out, copy, { recursive: true, filter: (path) => !path.endsWith(".h5") || path === checkpoint });
}

const namesIn = (folder: string) => Array.from(Deno.readDirSync(folder), ({ name }) => name).sort();

/** The traces, and every scan's documents and data, are the same in two folders; but for why the last scan ended. */
export async function assertSameOutput(actual: string, expected: string): Promise<void> {
  const files = (folder: string) => namesIn(folder).filter((name) => /^(scan_|trace)/.test(name));
  assert.deepEqual(files(actual), files(expected));
  for (const name of files(expected).filter((name) => name.endsWith(".jsonl"))) {
    const [lines, wanted] = [actual, expected].map((folder) =>
      Deno.readTextFileSync(join(folder, name)).replace(/"uri":"[^"]*\//g, "").replace(/"abort","reason":"[^";]*/, "")
        .split(
          "\n",
        )
    );
    const differing = wanted.findIndex((line, index) => line !== lines[index]);
    assert.equal(
      lines[differing],
      wanted[differing],
      `${name}:${differing + 1}\n${lines[differing]}\n${wanted[differing]}`,
    );
    assert.equal(lines.length, wanted.length);
    const descriptor = wanted.find((line) => line.startsWith('["descriptor"') && line.includes('"name":"primary"'));
    for (const key of descriptor ? [...Object.keys(JSON.parse(descriptor)[1].data_keys), "time"] : []) {
      const [got, wanted] = await Promise.all(
        [actual, expected].map((folder) => dataset(join(folder, name.replace(".jsonl", ".nxs")), key)),
      );
      assert.ok(
        got.length === wanted.length && got.every((value, at) => Object.is(value, wanted[at])),
        `${name}: ${key}`,
      );
    }
  }
}
