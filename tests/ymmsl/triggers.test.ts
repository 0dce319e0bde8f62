import assert from "node:assert/strict";
import * as fc from "fast-check";
import { writeNative } from "../../src/config/mod.ts";
import { nextCheckpoint, previousCheckpoint } from "../../src/numeric/mod.ts";
import type { CheckpointRule } from "../../src/spec/mod.ts";
import { errorOf, loadText } from "../config/load_text.ts";
import { beamtwin } from "../support/cli.ts";
import { testWith } from "../support/needs.ts";
import { runPython } from "../support/python.ts";
import { scratch } from "../support/scratch.ts";

/** Tenths fall on checkpoints, where rounding decides; the others fall between them. */
const time = fc.oneof(
  fc.integer({ min: -60, max: 60 }).map((tenths) => tenths / 10),
  fc.integer({ min: -60, max: 60 }).map((tenths) => tenths * 0.1),
  fc.integer({ min: -1e9, max: 1e9 }).map((count) => count / 7e5),
);
const end = fc.option(time, { nil: undefined, freq: 2 });
const rule: fc.Arbitrary<CheckpointRule> = fc.oneof(
  fc.record({ at: fc.array(time, { maxLength: 4 }) }),
  fc.record({ every: time.map(Math.abs).filter((every) => every > 0), start: end, stop: end })
    .filter(({ start, stop }) => !(start! > stop!)),
);
const rules = fc.array(rule, { maxLength: 3 });

testWith({ python: "muscle" }, "next and previous are libmuscle's to the bit, wherever it does not stall", async () => {
  const cases = await fc.sample(fc.tuple(rules, time), { seed: 1, numRuns: 20_000 });
  using folder = scratch({ "cases.json": JSON.stringify(cases) });
  const script = new URL("libmuscle_triggers.py", import.meta.url);
  const answers: (number | null)[][] = JSON.parse(await runPython("muscle", script, [folder.join("cases.json")]));
  let stalls = 0;
  for (const [index, [rules, time]] of cases.entries()) {
    const [next, previous] = answers[index].map((answer) => answer ?? undefined);
    const [ourNext, ourPrevious] = [nextCheckpoint(rules, time), previousCheckpoint(rules, time)];
    const about = JSON.stringify({ rules, time, next, ourNext, previous, ourPrevious });
    if (next! <= time) stalls++;
    assert.ok(next! <= time ? !(ourNext! <= time) : ourNext === next, about);
    assert.ok(ourPrevious === previous, about);
  }
  assert.ok(stalls > 0 && stalls < cases.length / 20, `${stalls} stalls`);
});

Deno.test("the next checkpoint is always later, however fine the steps", async () => {
  const any = fc.double({ noNaN: true, min: -1e300, max: 1e300 });
  await fc.assert(
    fc.property(fc.double({ min: 5e-324, max: 1e300, noNaN: true }), any, any, (every, start, time) => {
      assert.ok(nextCheckpoint([{ every, start }], time)! > time);
    }),
    { seed: 1, numRuns: 2000 },
  );
  assert.equal(nextCheckpoint([{ every: 0.1 }], 0.5), 0.6000000000000001);
  assert.equal(previousCheckpoint([{ every: 10, stop: -5 }], Infinity), -10);
  assert.equal(nextCheckpoint([{ every: 10, start: -25 }], -Infinity), -25);
});

Deno.test("files' rules add up, may have units, and are written back", async () => {
  const { spec, types } = await loadText([
    "checkpoints: { at_end: true, keep: 2, simulation_time: [{ every: 250 ms, start: -1min, stop: .inf }] }",
    "checkpoints: { at_end: false, keep: 5, simulation_time: [{ at: 3 }], wallclock_time: [{ at: [2h, 1] }] }",
  ]);
  assert.deepEqual(spec.checkpoints, {
    atEnd: true,
    keep: 5,
    simulationTime: [{ every: 0.25, start: -60 }, { at: [3] }],
    wallclockTime: [{ at: [7200, 1] }],
  });
  assert.deepEqual((await loadText(writeNative(spec, types))).spec.checkpoints, spec.checkpoints);
});

Deno.test("a rule that makes no sense is refused", async () => {
  const faults: [string, RegExp][] = [
    ["{ every: 0 }", /simulation_time\[0\]\.every must be above 0/],
    ["{ every: soon }", /every must be a time/],
    ["{ every: 1, start: 2, stop: 1 }", /must not stop before it starts/],
    ["{ every: 1, at: 2 }", /must not have both/],
    ["{ start: 2 }", /must have "every"/],
    ["{ every: 1, stpo: 2 }", /Did you mean "stop"/],
  ];
  for (const [rule, wanted] of faults) {
    assert.match(await errorOf(`checkpoints: { simulation_time: [${rule}] }`), wanted);
  }
});

Deno.test("the checkpoints verb lists each time from 0 to the end once", async () => {
  using folder = scratch({
    "a.yaml": "checkpoints: { simulation_time: [{ every: 0.5, start: -1 }, { at: [1, 0.7] }] }",
  });
  const { stdout } = await beamtwin(["checkpoints", folder.join("a.yaml"), "--until", "1.5", "--json"]);
  assert.deepEqual(JSON.parse(stdout), [0, 0.5, 0.7, 1, 1.5]);
});

Deno.test("the checkpoints verb takes an end that is less than a nanosecond", async () => {
  using folder = scratch({ "a.yaml": "checkpoints: { simulation_time: [{ at: [1e-12, 2e-12, 3e-12] }] }" });
  const { stdout } = await beamtwin(["checkpoints", folder.join("a.yaml"), "--until", "2e-12", "--json"]);
  assert.deepEqual(JSON.parse(stdout), [1e-12, 2e-12]);
});
