import assert from "node:assert/strict";
import { load, providers } from "../../src/mod.ts";
import { dataset, rounded } from "../acquisition/beamline.ts";
import { testWith } from "../support/needs.ts";
import { runPython } from "../support/python.ts";
import { type Scratch, scratch } from "../support/scratch.ts";

/** The counter counts 1000 a second, so its readings are its exposures in milliseconds. */
const bench = (folder: Scratch, set: Record<string, unknown> = {}) =>
  load({
    devices: {
      beam: { type: "source", value: 1000 },
      x: { type: "motor" },
      pulses: { type: "pulser", count: 4, period: 1, width: 0.3, inputs: { position: "x", speed: "x.speed" } },
      counter: { type: "monitor", noise: "none", dead_time: 0.05, inputs: { flux: "beam", gate: "pulses" } },
      camera: { type: "camera", width: 3, height: 2 },
    },
  }, { out: folder.path, set });

const stored = async (folder: Scratch, name = "counter") =>
  rounded(await dataset(folder.join(`${name}_00000.h5`), "data"));

Deno.test("an internal series takes its live and dead time, and unstaging puts the settings back", async () => {
  using folder = scratch();
  const twin = await bench(folder);
  const counter = twin.detector("counter");
  await counter.stage();
  await counter.prepare({ triggers: [2, 1], livetime: 0.2, deadtime: 0.3 });
  await counter.kickoff();
  await counter.complete();
  assert.deepEqual([twin.time, counter.index], [0.7, 2]);
  await counter.kickoff();
  await counter.complete();
  await assert.rejects(counter.kickoff(), /as often as it was prepared for/);
  await counter.unstage();
  assert.deepEqual(await stored(folder), [200, 200, 200]);
  assert.deepEqual(["exposure", "exposures", "period"].map((name) => twin.read(`counter.${name}`)), [0.1, 1, 0]);
});

const MODES = [["edge", 0.5, 500], ["constant_gate", 0.2, 200], ["constant_gate", 0.5, 300], [
  "variable_gate",
  0.2,
  300,
]];

for (const [trigger, livetime, counts] of MODES as [never, number, number][]) {
  Deno.test(`with ${trigger} and a live time of ${livetime} s, pulses of 0.3 s on a wire expose for ${counts} ms`, async () => {
    using folder = scratch();
    const twin = await bench(folder);
    {
      await using counter = twin.detector("counter");
      await counter.stage();
      await counter.prepare({ triggers: 4, trigger, livetime });
      await counter.kickoff();
      await twin.write("pulses.running", true);
      await counter.complete();
    }
    assert.deepEqual(await stored(folder), Array(4).fill(counts));
  });
}

Deno.test("a trigger in dead time is lost, and the frame time-out says so", async () => {
  using folder = scratch();
  const twin = await bench(folder);
  await using counter = twin.detector("counter");
  await counter.stage();
  await assert.rejects(counter.prepare({ deadtime: 0.01 }), /needs a dead time of 50 ms/);
  await counter.prepare({ triggers: 4, trigger: "edge", livetime: 0.96, frameTimeout: 5 });
  await counter.kickoff();
  await twin.write("pulses.running", true);
  await assert.rejects(counter.complete(), /no exposure for 5 s: 2 of 4 were written, and 2 triggers lost/);
});

Deno.test("a pulser fires as a motor passes positions, between the motor's own updates", async () => {
  using folder = scratch();
  const twin = await bench(folder, { "pulses.from": 1.005, "pulses.step": 0.501 });
  const seen: number[] = [];
  using _watch = twin.signal("pulses.sent").subscribe(() => seen.push(twin.read("x")));
  await twin.write("pulses.running", true);
  await twin.set("x", 5);
  assert.deepEqual(rounded(seen), [1.005, 1.506, 2.007, 2.508]);
});

Deno.test("a flyer triggers a prepared detector, and tells the position at each trigger", async () => {
  using folder = scratch();
  const twin = await bench(folder);
  await using counter = twin.detector("counter");
  const flyer = twin.flyer("x");
  await counter.stage();
  await counter.prepare({ triggers: 3, trigger: "edge" });
  await flyer.prepare({ from: 2, to: 1, points: 3, period: 1, detectors: ["counter"] });
  await Promise.all([counter.kickoff(), flyer.kickoff()]);
  const [positions] = await Promise.all([flyer.complete(), counter.complete()]);
  assert.deepEqual([rounded(positions), counter.index, twin.read("x.velocity")], [[2, 1.5, 1], 3, 1]);
});

Deno.test("a trigger without a prepare keeps the detector's own settings", async () => {
  using folder = scratch();
  const twin = await bench(folder, { "counter.exposures": 3, "counter.exposure": 0.4 });
  const counter = twin.detector("counter");
  await counter.stage();
  await counter.trigger();
  assert.deepEqual([counter.index, counter.describe().counter.shape], [1, [3]]);
  await counter.unstage();
  assert.deepEqual(await stored(folder), [400, 400, 400]);
});

testWith({ python: "nexus" }, "collected documents validate, and lead Python to each event's frames", async () => {
  using folder = scratch();
  const twin = await bench(folder);
  const camera = twin.detector("camera");
  await camera.stage();
  await camera.prepare({ triggers: [4, 2], multiplier: 2 });
  const documents: unknown[] = [["descriptor", { uid: "d", run_start: "s", time: 0, data_keys: camera.describe() }]];
  for (const _ of [0, 1]) {
    await camera.kickoff();
    await camera.complete();
    documents.push(...camera.collect("d"), ...camera.collect("d"));
  }
  await camera.unstage();
  const file = folder.write("documents.jsonl", documents.map((document) => JSON.stringify(document)).join("\n"));
  const { frame_sums } = JSON.parse(
    await runPython("nexus", new URL("../acquisition/read_documents.py", import.meta.url), [file]),
  );
  const pixels = await stored(folder, "camera");
  const sumOf = (event: number) => pixels.slice(12 * event, 12 * event + 12).reduce((all, pixel) => all + pixel);
  assert.deepEqual([documents.length, frame_sums.camera], [4, [0, 1, 2].map(sumOf)]);
});

Deno.test("a circular buffer passes on exposures of a detector that never stops, some from before the trigger", async () => {
  using folder = scratch();
  const twin = await load({
    devices: {
      x: { type: "motor", acceleration_time: 0, update_period: 1 },
      counter: { type: "monitor", noise: "none", exposure: 1, continuous: true, inputs: { flux: "x" } },
      buffer: {
        type: "circular-buffer",
        before: 2,
        exposures: 3,
        inputs: { input: "counter", captured: "counter.captured" },
      },
    },
  }, { out: folder.path });
  await twin.write("x", 100);
  await twin.advance(10.5);
  {
    await using buffer = twin.detector("buffer");
    await buffer.stage();
    await buffer.trigger();
  }
  // The exposure that ends at second n counts n - 1.
  assert.deepEqual([await stored(folder, "buffer"), twin.time], [[8, 9, 10], 11]);
  const { nexus } = await twin.scan({ count: 1, read: ["buffer"] });
  assert.deepEqual([rounded(await dataset(nexus, "buffer")), twin.read("counter.acquiring")], [[11, 12, 13], true]);
});

Deno.test("providers name and place files, and no file is overwritten", async () => {
  const { staticName, uuidName, countingName, inFolder, inCountingFolders, inDatedFolders } = providers;
  const counted = inCountingFolders("d", countingName("f", { start: 8, step: 2, digits: 2 }), { filesInFolder: 2 });
  assert.deepEqual(["a", "a", "a"].map(counted), ["d/00000/f_08", "d/00000/f_10", "d/00001/f_12"]);
  const today = () => new Date(2024, 1, 3);
  assert.equal(inDatedFolders("d", staticName("f"), { today })("cam"), "d/2024/02/03/cam/f");
  assert.equal(inDatedFolders("d", staticName("f"), { today, deviceFirst: true })("cam"), "d/cam/2024/02/03/f");
  assert.equal(new Set(["a", "a"].map(uuidName())).size, 2);

  using folder = scratch({ "taken.h5": "earlier" });
  await using counter = (await bench(folder)).detector("counter", { path: inFolder(folder.path, staticName("taken")) });
  await counter.stage();
  await assert.rejects(counter.prepare(), /taken.h5 exists, and is never overwritten/);
  assert.equal(folder.read("taken.h5"), "earlier");
});
