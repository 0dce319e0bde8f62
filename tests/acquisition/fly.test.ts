import assert from "node:assert/strict";
import { beamtwin } from "../support/cli.ts";
import { scratch } from "../support/scratch.ts";
import { beamline, beamlineFile, dataset, documentsIn, rounded } from "./beamline.ts";

const x = { from: -1, to: 1, points: 5 };

for (const trigger of ["time", "position"]) {
  Deno.test(`by ${trigger}, the motor runs up, crosses at one speed and runs down`, async () => {
    using folder = scratch();
    const twin = await beamline(folder, { "x.acceleration_time": 0.4 });
    const setpoints = twin.recordWrites("x");
    const { nexus } = await twin.scan({ axes: { x }, fly: { trigger, period: 0.25 }, read: ["diode", "x.speed"] });
    // At 2 mm/s it needs 0.4 mm to get up to speed, and the last exposure takes 0.2 mm.
    assert.deepEqual(rounded(setpoints.map(({ value }) => value as number)), [-1.4, 1.6]);
    assert.deepEqual(rounded(await dataset(nexus, "x")), [-1, -0.5, 0, 0.5, 1]);
    assert.deepEqual(rounded(await dataset(nexus, "x_speed")), [2, 2, 2, 2, 2]);
    const times = await dataset(nexus, "time");
    assert.deepEqual(rounded(times.map((time) => time - times[0])), [0, 0.25, 0.5, 0.75, 1]);
    assert.deepEqual([twin.read("x.velocity"), twin.read("x.moving")], [10, false]);
  });
}

Deno.test("through a stall, triggers by time record where the motor really was, and those by position wait", async () => {
  const positions = async (trigger: string) => {
    using folder = scratch();
    const twin = await beamline(folder, { "x.acceleration_time": 0, "x.position": -1 });
    await twin.fault({ kind: "stall", target: "x", at: 1.5, for: 1 });
    return rounded(await dataset((await twin.scan({ axes: { x }, fly: { trigger, period: 1 } })).nexus, "x"));
  };
  assert.deepEqual(await positions("time"), [-1, -0.5, -0.25, 0, 0.5]);
  assert.deepEqual(await positions("position"), [-1, -0.5, 0, 0.5, 1]);
});

Deno.test("a flown snake crosses every other row backward", async () => {
  using folder = scratch();
  const twin = await beamline(folder);
  const { nexus } = await twin.scan({ axes: { y: [0, 1], x: { ...x, points: 3 } }, snake: true, fly: true });
  assert.deepEqual(rounded(await dataset(nexus, "x")), [-1, 0, 1, 1, 0, -1]);
});

Deno.test("a trigger in dead time is lost, and reported", async () => {
  using folder = scratch();
  const flags = ["--axis", "x=-1:1:5", "--fly", "--period", "120ms", "--set", "camera.dead_time=50ms", "--json"];
  const { code, stdout, stderr } = await beamtwin(["scan", beamlineFile(folder), ...flags, "--out", folder.path]);
  const { points, lost, files } = JSON.parse(stdout);
  assert.deepEqual([code, points, lost], [0, 3, 2]);
  assert.match(stderr, /2 of 5 triggers were lost/);
  assert.deepEqual(rounded(await dataset(files[0], "x")), [-1, 0, 1]);
  assert.match(documentsIn(files[1]).at(-1)[1].reason, /2 of 5 triggers were lost/);
});

Deno.test("a flight that is too fast, or has no room to run up, is refused", async () => {
  using folder = scratch();
  const twin = await beamline(folder);
  await assert.rejects(twin.scan({ axes: { x }, fly: { period: 0.01 } }), /would have to fly at 50 mm\/s/);
  await assert.rejects(twin.scan({ axes: { x: { ...x, from: -5 } }, fly: true }), /to run up and down/);
  await assert.rejects(twin.scan({ axes: { "ring.value": x }, fly: true }), /cannot fly/);
});

Deno.test("a step scan and a fly scan agree on a peak's centre, within the noise", async () => {
  using folder = scratch();
  const twin = await beamline(folder);
  const centre = async (fly: boolean) => {
    const { nexus } = await twin.scan({ axes: { x: { from: -3.9, to: 4.5, points: 169 } }, read: ["diode"], fly });
    const [positions, counts] = [await dataset(nexus, "x"), await dataset(nexus, "diode")];
    const total = counts.reduce((all, count) => all + count);
    return { at: counts.reduce((all, count, point) => all + count * positions[point], 0) / total, total };
  };
  const [stepped, flown] = [await centre(false), await centre(true)];
  const deviation = 0.8 / Math.sqrt(stepped.total);
  assert.ok(deviation < 0.001 && stepped.at !== flown.at);
  assert.ok(Math.abs(stepped.at - flown.at) < 4 * Math.SQRT2 * deviation, `${stepped.at} and ${flown.at}`);
  assert.ok(Math.abs(flown.at - 0.3) < 4 * deviation);
});
