import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import * as fc from "fast-check";
import { BUILT_IN_DEVICES } from "../../src/devices/mod.ts";
import { findOrigin, prepareSpec, resumeInPlace, Simulation, Trace } from "../../src/simulation/mod.ts";
import { BEAMLINE } from "../acquisition/beamline.ts";
import { checkoutPath } from "../support/checkout.ts";
import { beamtwin } from "../support/cli.ts";
import { type Scratch, scratch } from "../support/scratch.ts";
import { assertSameOutput, copyUpTo, type Recipe, recordRun } from "./recorded_run.ts";

/** Runs a check with seeded random numbers. */
function withRandom(numRuns: number, check: (random: fc.Random) => Promise<void>): Promise<void> {
  const randoms = fc.gen().map((generate) => ({
    nextInt: (min: number, max: number) => generate(() => fc.noBias(fc.integer({ min, max }))),
  }));
  return fc.assert(fc.asyncProperty(randoms, (random) => check(random as fc.Random)), {
    seed: 1,
    numRuns,
    endOnFailure: true,
  });
}

async function assertResumesInNewProcess(recipe: Recipe, random: fc.Random): Promise<void> {
  using folder = scratch();
  const [whole, broken] = [folder.join("whole"), folder.join("broken")];
  const [checkpoint] = await recordRun(recipe, whole, random, 1);
  copyUpTo(whole, checkpoint, broken);
  const flags = ["--until", `${recipe.until}ns`, "--trace", folder.join("broken/trace.jsonl"), "--json"];
  const plugins = recipe.plugins?.flatMap((plugin) => ["--plugin", plugin]) ?? [];
  const { code, stderr } = await beamtwin([
    "run",
    "--resume",
    broken,
    "--speed",
    "max",
    "--set",
    "listen=false",
    ...flags,
    ...plugins,
  ]);
  assert.equal(code, 0, stderr);
  assert.match(stderr, /^Resuming from .*000001.h5/m);
  await assertSameOutput(broken, whole);
}

/** Far quicker, so that it can try many moments. */
async function assertResumesHere(recipe: Recipe, random: fc.Random, moments: number): Promise<void> {
  using folder = scratch();
  const whole = folder.join("whole");
  for (const [index, checkpoint] of (await recordRun(recipe, whole, random, moments)).entries()) {
    const out = folder.join(`${index}`);
    copyUpTo(whole, checkpoint, out);
    const origin = await findOrigin(out, assert.fail);
    const { spec, types } = await prepareSpec([{ name: "stored", text: origin.config }], {});
    const simulation = new Simulation(spec, { types, out });
    const trace = new Trace(`${out}/trace.jsonl`, simulation.kernel, origin.trace!.bytes);
    await resumeInPlace(simulation, origin);
    await simulation.run({ until: recipe.until });
    simulation.activeScan?.abort("the end");
    trace.file.close();
    await assertSameOutput(out, whole);
  }
}

const inputs = { input: "noise" };

/** What the types that cannot do without anything are given. */
const NEEDED: Record<string, object> = {
  "amplifier": { inputs },
  "circular-buffer": { before: 1, inputs: { input: "my_monitor", captured: "my_monitor.captured" } },
  "delay": { time: 0.7, inputs },
  "divisible": { by: 2, inputs },
  "formula": { expression: "2 * input", inputs },
  "group": { members: ["input"], inputs },
  "logic-gate": { operation: "and" },
  "replay": { file: "stack/scan_0001.nxs", dataset: "/entry/data/camera" },
  "source": { value: 3 },
  "synchrotron-top-up": { inputs: { current: "noise" } },
  "camera": {
    width: 4,
    height: 4,
    continuous: true,
    inputs: { proxy: "my_replay.view", proxy_2: "my_stage-view.view" },
  },
  "monitor": { continuous: true, inputs: { flux: "noise" } },
  "pulser": { running: true },
};

/** These stand for other programs and their streams, whose state is not the kernel's. */
const EXTERNAL = ["muscle", "json-lines", "yggdrasil", "connection", "file-input", "file-output", "timesync"];

/** These need resources, and are resumed with their examples. */
const IN_EXAMPLES = ["gas-cell", "lookup"];

async function everyType(folder: Scratch, more: object = {}): Promise<Recipe> {
  await beamtwin([
    "scan",
    folder.write("beamline.yaml", JSON.stringify(BEAMLINE)),
    "--count",
    "3",
    "--out",
    folder.join("stack"),
  ]);
  const types = [...BUILT_IN_DEVICES.keys()].filter((type) => ![...EXTERNAL, ...IN_EXAMPLES].includes(type));
  const devices = {
    noise: { type: "random", period: 0.3, max: 50, integer: true },
    ...Object.fromEntries(types.map((type) => [`my_${type}`, { type, ...NEEDED[type] }])),
    ...more,
  };
  const writes = /^my_(?!eiger|zebra)|^my_eiger\.(arm|trigger|initialize)$/;
  return { files: [folder.write("all.yaml", JSON.stringify({ devices }))], until: 20e9, writes };
}

Deno.test("every type of device resumes bit for bit, amid writes from outside", async () => {
  using folder = scratch();
  const recipe = await everyType(folder);
  await withRandom(3, (random) => assertResumesHere(recipe, random, 8));
});

Deno.test("every type of device, and a plug-in, resumes bit for bit in a new process", async () => {
  using folder = scratch();
  const recipe = await everyType(folder, { my_kiln: { type: "kiln" } });
  await withRandom(
    2,
    (random) => assertResumesInNewProcess({ ...recipe, plugins: [checkoutPath("tests/checkpoints/kiln.ts")] }, random),
  );
});

Deno.test("scans resume bit for bit in any move, exposure, flight or fault", async () => {
  const x = { from: -1, to: 1, points: 6 };
  const scans = [
    { axes: { y: [0, 1], x }, relative: true, set: { y: 2 }, exposure: 0.05, compress: true },
    { axes: { y: [0, 1], x }, snake: true, fly: { period: 0.15 }, set: { "camera.dead_time": 0.07 } },
    { axes: { x }, fly: { trigger: "position" }, set: { "camera.exposures": 2, "diode.exposures": 3 } },
    { count: 5 },
  ];
  const faults = [
    { kind: "stall", target: "x", at: 1, for: 0.4 },
    { kind: "stall", target: "x", at: 1.2, for: 0.4 },
    { kind: "freeze", target: "x.position", at: 2.5, for: 0.5 },
    { kind: "beam_loss", target: "ring", at: 3, for: 2 },
    { kind: "drop_frames", target: "diode", every: 3, at: 4.9, for: 1 },
    { kind: "stall", target: "x", at: 8.2, for: 0.5 },
  ];
  using folder = scratch({
    "beamline.yaml": JSON.stringify({ ...BEAMLINE, scans, faults }),
    "baseline.yaml": "devices: { ring: { readout: baseline } }",
  });
  const recipe = { files: [folder.join("beamline.yaml"), folder.join("baseline.yaml")], until: 12e9 };
  const { stdout } = await beamtwin(["run", ...recipe.files, "--json"], { cwd: folder.path });
  const { points, lost, time } = JSON.parse(stdout);
  assert.ok(points + lost === 35 && lost > 6 && time < recipe.until, stdout);
  await withRandom(1, (random) => assertResumesHere(recipe, random, 60));
  await withRandom(1, (random) => assertResumesInNewProcess(recipe, random));
});

for (const name of readdirSync(checkoutPath("examples")).filter((name) => name.endsWith(".yaml"))) {
  const file = checkoutPath(`examples/${name}`);
  Deno.test(`examples/${name} resumes bit for bit in a new process`, async () => {
    await withRandom(1, (random) => assertResumesInNewProcess({ files: [file], until: 15e9 }, random));
  });
}
