import assert from "node:assert/strict";
import { InputError, load, RunError, z } from "../../src/mod.ts";
import { checkoutPath } from "../support/checkout.ts";

const stage = () =>
  load({
    devices: {
      x: { type: "motor", acceleration_time: 0, limits: [-10, 10], alarms: { position: { high: 2, hihi: 4 } } },
      y: { type: "motor", acceleration_time: 0, velocity: 2 },
    },
  });
const demo = () => load(checkoutPath("examples/ophyd_async_demo.yaml"));

Deno.test("a test loads a config, advances time, and reads and writes signals", async () => {
  const twin = await load(checkoutPath("examples/demo.yaml"));
  await twin.write("x", 30);
  await twin.advance("105 ms");
  assert.deepEqual([twin.time, twin.read("x").toFixed(6)], [0.105, "10.000000"]);
});

Deno.test("a signal tells its access, units, precision, limits and choices", async () => {
  const twin = await stage();
  const { access, units, precision, limits } = twin.signal("x").describe();
  assert.deepEqual([access, units, precision, limits], ["read-write", "mm", 3, [-10, 10]]);
  assert.deepEqual(["x.moving", "x.stop"].map((name) => twin.signal(name).describe().access), ["read", "execute"]);
  assert.deepEqual((await demo()).signal("sensor.mode").describe().choices, ["Low Energy", "High Energy"]);
  assert.throws(() => twin.signal("x").set(11), /its limits are -10 to 10/);
  assert.throws(() => twin.signal<boolean>("x.moving").set(true), InputError);
});

Deno.test("a reading carries its time and its alarm", async () => {
  const x = (await stage()).signal("x");
  const readings = [];
  for (const target of [1, 2, 4]) readings.push(await x.set(target).then(() => x.reading()));
  assert.deepEqual(readings, [
    { value: 1, time: 1, alarm: "none" },
    { value: 2, time: 2, alarm: "minor" },
    { value: 4, time: 4, alarm: "major" },
  ]);
});

Deno.test("concurrent waits share the clock, and each resumes at its own instant", async () => {
  const twin = await stage();
  const timed = (wait: Promise<unknown>) => wait.then(() => twin.time);
  assert.deepEqual(await Promise.all([twin.set("x", 3), twin.set("y", 2), twin.advance(2)].map(timed)), [3, 1, 2]);
});

Deno.test("observing gives each value until the move is over", async () => {
  const x = (await demo()).signal("stage.x");
  const seen = await Array.fromAsync(x.observe({ until: x.set(0.3) }));
  assert.deepEqual(seen.map((value) => value.toFixed(1)), ["0.0", "0.1", "0.2", "0.3"]);
});

Deno.test("a wait for a value ends with it, or times out in virtual time, or says that it never can", async () => {
  const twin = await stage();
  const x = twin.signal("x");
  x.set(5);
  assert.equal(await x.waitFor((position) => position >= 1), 1);
  await assert.rejects(x.waitFor(7, { timeout: "1 h" }), /the wait for x.position took more than/);
  assert.equal(twin.time, 3601);
  await assert.rejects(x.waitFor(7), /nothing is left to do/);
  await assert.rejects(Array.fromAsync(x.observe({ timeout: 1 })), RunError);
});

Deno.test("a move reports its progress, and stops when it is cancelled or times out", async () => {
  const twin = await stage();
  const x = twin.signal("x");
  const reports: { fraction: number; remaining?: number }[] = [];
  const move = x.set(4).watch((progress) => reports.push(progress));
  await twin.advance(1);
  assert.deepEqual([reports[0].fraction, reports.at(-1)!.fraction, reports.at(-1)!.remaining], [0, 0.25, 3]);
  move.cancel();
  await assert.rejects(move, /cancelled/);
  await twin.advance(5);
  assert.equal(x.read(), 1);
  await assert.rejects(x.set(9, { timeout: 2 }), /took more than 2 s/);
  await twin.advance(5);
  assert.equal(x.read(), 3);
});

Deno.test("a soft signal holds enums, arrays and tables, and checks what is written", async () => {
  const twin = await stage();
  const schema = z.object({ mode: z.array(z.enum(["a", "b"])), times: z.array(z.number()) });
  const table = twin.softSignal({ mode: ["a"], times: [1] }, { name: "table", schema });
  const changed = table.waitFor(({ times }) => times.length === 2);
  await table.set({ mode: ["a", "b"], times: [1, 2] });
  assert.deepEqual(await changed, { mode: ["a", "b"], times: [1, 2] });
  assert.throws(() => table.set({ mode: ["c"], times: [] } as never), /table.mode/);
  table.read().times.pop();
  assert.deepEqual(table.read().times, [1, 2]);
});

Deno.test("a derived signal is read from others, written through them, and stops them when cancelled", async () => {
  const twin = await stage();
  const { x, y } = twin.connect({ x: "x", y: "y" });
  const gap = twin.derivedSignal({
    from: [x, y],
    read: () => y.read() - x.read(),
    write: (width: number) => [x.set(-width / 2), y.set(width / 2)],
  });
  await gap.set(4);
  assert.deepEqual([gap.read(), twin.time], [4, 2]);
  await assert.rejects(gap.set(16, { timeout: 1 }), /took more than/);
  await twin.advance(10);
  assert.deepEqual([x.read(), y.read()], [-3, 4]);
});

Deno.test("connection errors come as one tree", async () => {
  const twin = await stage();
  assert.throws(
    () => twin.connect({ stage: { x: "x", z: "z" }, speeds: ["x.velocity", "y.velocty"] }),
    /^.*not connected:\n {2}stage:\n {4}z: there is no device "z".*\n {2}speeds:\n {4}1: y has no signal "velocty".*"y.velocity"\?$/,
  );
});

Deno.test("a tree of devices has automatic names, and reads as a whole", async () => {
  const twin = await demo();
  assert.deepEqual([...twin.device("sensor_group").children.keys()], ["1", "2", "3"]);
  assert.equal(twin.device("channel").child(2).child("value").name, "channel.2.value");
  await twin.device("stage").signal("x").set(1);
  assert.deepEqual(Object.entries(twin.device("stage").read()).map(([name, { value }]) => [name, value]), [
    ["stage.x", 1],
    ["stage.y", 0],
  ]);
  assert.deepEqual(twin.device("channel").hints, ["channel.1.value", "channel.2.value", "channel.3.value"]);
  assert.equal(twin.device("sensor_group").readConfiguration()["sensor_group.3.mode"].value, "Low Energy");
  assert.throws(() => twin.device("stag"), /Did you mean "stage"/);
});

Deno.test("a test can force a value, record the writes, and hold a write open", async () => {
  const twin = await demo();
  using writes = twin.recordWrites("stage.y");
  {
    using _forced = await twin.force("stage.x", Math.PI / 2);
    assert.ok(Math.abs(twin.read("sensor") - 1) < 1e-12);
  }
  const hold = twin.holdWrites("stage.y");
  const move = twin.signal("stage.y").set(0.2);
  await twin.advance(5);
  assert.deepEqual([twin.read("stage.x"), twin.read("stage.y"), move.done], [0, 0.2, false]);
  hold[Symbol.dispose]();
  await move;
  assert.deepEqual([...writes], [{ time: 0, value: 0.2 }]);
});

Deno.test("soft and derived signals keep to their limits, and raise alarms at their thresholds", async () => {
  const twin = await stage();
  const level = twin.softSignal(1, { name: "level", units: "V", limits: [0, 10], alarms: { hihi: 9 } });
  const double = twin.derivedSignal({
    from: [level],
    read: () => 2 * level.read(),
    write: (value: number) => level.set(value / 2),
    limits: [2, 30],
    alarms: { high: 10 },
  });
  assert.throws(() => level.set(11), /level cannot go to 11 V: its limits are 0 to 10 V/);
  assert.throws(() => double.set(1), /its limits are 2 to 30/);
  const alarms = [];
  for (const value of [8, 10, 18]) {
    await double.set(value);
    alarms.push([level.reading().alarm, double.reading().alarm]);
  }
  assert.deepEqual(alarms, [["none", "none"], ["none", "minor"], ["major", "major"]]);
  assert.deepEqual([level.describe().limits, double.describe().alarms], [[0, 10], { high: 10 }]);
});
