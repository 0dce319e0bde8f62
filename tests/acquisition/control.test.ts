import assert from "node:assert/strict";
import { defineDevice, load, z } from "../../src/mod.ts";
import { start } from "../support/cli.ts";
import { scratch } from "../support/scratch.ts";
import { beamline, beamlineFile, dataset, documentsIn } from "./beamline.ts";

const line = { axes: { x: { from: 0, to: 4, points: 5 } }, read: ["diode"], exposure: 1 };

Deno.test("a paused scan takes no point until it is resumed, even if its motor was moved meanwhile", async () => {
  using folder = scratch();
  const twin = await beamline(folder);
  const scan = await twin.startScan({ ...line, axes: { y: [1], ...line.axes } });
  await twin.advance(2);
  scan.pause();
  await twin.advance(100);
  assert.equal(scan.points, 2);
  await twin.set("y", -3);
  scan.resume();
  const { nexus } = await scan.complete();
  assert.deepEqual([await dataset(nexus, "x"), await dataset(nexus, "y")], [[0, 1, 2, 3, 4], [1, 1, 1, 1, 1]]);
});

Deno.test("an abort stops the motor, keeps the points so far, says why, and lets the next scan work", async () => {
  using folder = scratch();
  const twin = await beamline(folder, { "x.velocity": 0.1 });
  const scan = await twin.startScan(line);
  await twin.advance(5);
  scan.abort("wrong sample");
  await assert.rejects(scan.complete(), /wrong sample/);
  await twin.advance(60);
  assert.ok(Math.abs(twin.read("x") - 0.4) < 1e-9, `x went on to ${twin.read("x")}`);
  assert.equal(twin.read("diode.exposure"), 0.1);
  const [name, { exit_status, reason, num_events }] = documentsIn(folder.join("scan_0001.jsonl")).at(-1);
  assert.deepEqual([name, exit_status, reason, num_events], ["stop", "abort", "wrong sample", { primary: 1 }]);
  assert.equal((await dataset((await twin.scan(line)).nexus, "diode")).length, 5);
});

Deno.test("an abort during an exposure disarms the detector", async () => {
  using folder = scratch();
  const twin = await beamline(folder);
  const scan = await twin.startScan(line);
  await twin.advance(0.5);
  assert.equal(twin.read("diode.acquiring"), true);
  scan.abort();
  await twin.advance(0);
  assert.equal(twin.read("diode.acquiring"), false);
});

Deno.test("a stalled motor fails the scan, even while something else keeps the clock going", async () => {
  using folder = scratch();
  const twin = await beamline(folder, { "camera.continuous": true });
  for (const fly of [false, { trigger: "position" }]) {
    using _stall = await twin.fault({ kind: "stall", target: "x", at: twin.time + 1.3 });
    await assert.rejects(twin.scan({ ...line, fly, axes: { x: { from: -2, to: 2, points: 5 } } }), /x took more than/);
    await twin.advance(1);
    assert.equal(twin.read("x.moving"), false);
  }
  assert.equal(documentsIn(folder.join("scan_0001.jsonl")).at(-1)[1].exit_status, "fail");
  assert.equal(twin.read("x.velocity"), 10);
  await twin.scan(line);
});

Deno.test("a scan's own time-out names what was late, and a dropped frame fails a step scan", async () => {
  using folder = scratch();
  const twin = await beamline(folder);
  await assert.rejects(twin.scan({ ...line, timeout: "500 ms" }), /at point 1: diode took more than 500 ms/);
  using _drops = await twin.fault({ kind: "drop_frames", target: "diode", every: 3 });
  await assert.rejects(twin.scan(line), /at point 3: diode delivered 0 of 1 exposures/);
});

Deno.test("a step scan leaves a detector's own exposure and number of exposures alone", async () => {
  using folder = scratch();
  const twin = await beamline(folder, { "camera.exposure": 2, "camera.exposures": 3 });
  const { nexus } = await twin.scan({ count: 2, read: ["camera"] });
  assert.deepEqual([twin.time, twin.read("camera.exposures"), twin.read("camera.exposure")], [12, 3, 2]);
  const pixels = await dataset(nexus, "camera");
  const frames = Array.from({ length: 6 }, (_, frame) => pixels.slice(24 * frame, 24 * frame + 24).join());
  assert.deepEqual([pixels.length, new Set(frames).size], [6 * 24, 6]);
});

Deno.test("Ctrl-C closes the files whole, with the reason, and exits with 130", async () => {
  using folder = scratch();
  const flags = ["--axis", "x=-5:5:100000", "--speed", "20", "--out", folder.path];
  await using run = start(["scan", beamlineFile(folder), ...flags, "--serve", "0"]);
  await run.waitFor("ready");
  const documents = folder.join("scan_0001.jsonl");
  while (!await Deno.readTextFile(documents).then((text) => text.includes('"event"'), () => false)) {
    await new Promise((resolve) => setTimeout(resolve, 50));
  }
  assert.equal((await run.stop("SIGINT")).code, 130);
  const [, { exit_status, reason, num_events }] = documentsIn(documents).at(-1);
  assert.deepEqual([exit_status, reason], ["abort", "interrupted"]);
  assert.equal((await dataset(folder.join("scan_0001.nxs"), "camera")).length, 24 * num_events.primary);
});

Deno.test("an exposure of a series that cannot be read fails the scan, and not the run", async () => {
  using folder = scratch();
  const twin = await load({
    devices: {
      lost: { type: "replay", file: folder.join("none.h5"), starts_enabled: false },
      cam: { type: "camera", width: 2, height: 2, exposures: 2, inputs: { proxy: "lost" } },
    },
  }, { out: folder.path });
  const scan = await twin.startScan({ count: 9, read: ["cam"] });
  await twin.advance(0.5);
  await twin.write("lost.enabled", true);
  await twin.advance(5);
  await assert.rejects(scan.complete(), /the scan failed at point 3: .*none\.h5/);
});

Deno.test("an abort leaves alone a signal named stop that takes no such command", async () => {
  using folder = scratch();
  const sweep = defineDevice({
    type: "sweep",
    params: z.object({ start: z.number().default(0), stop: z.number().default(9) }),
    settings: ["start", "stop"],
    update() {},
  });
  const twin = await load({ devices: { s: { type: "sweep" } } }, { out: folder.path, devices: [sweep] });
  const scan = await twin.startScan({ axes: { "s.start": [1, 2, 3] }, exposure: 1 });
  await twin.advance(1.5);
  scan.abort("enough");
  await assert.rejects(scan.complete(), /enough/);
});
