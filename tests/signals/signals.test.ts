import assert from "node:assert/strict";
import { Status } from "../../src/signals/mod.ts";
import { refusalOf, simulate } from "../config/load_text.ts";

const FILE = `devices:
  x: { type: motor, units: um, limits: [-5, 5], acceleration_time: 0, update_period: 1 }
  fixed: { type: motor, read_only: true }
  diode: { type: monitor, read_only: true }
  heat: { type: source, value: 20, alarms: { value: { lolo: 0, low: 10, high: 30, hihi: 40 } } }`;

Deno.test("a device's bare name is its main signal for reading, and its setpoint for moving", async () => {
  const { signals } = await simulate(FILE);
  assert.deepEqual([signals.get("x").address, signals.get("x", "move").address], ["x.position", "x.setpoint"]);
  assert.match((await refusalOf(() => signals.get("x.postion"))).message, /no signal "postion".*mean "x.position"/s);
  assert.match((await refusalOf(() => signals.get("diod"))).message, /no device "diod".*mean "diode"/s);
  assert.match((await refusalOf(() => signals.get("diode", "move"))).message, /does not move/);
});

Deno.test("a signal tells its units and limits as they are now, and a duration reads in seconds", async () => {
  const { signals } = await simulate(FILE);
  signals.get("x.limits").write([0, 1]);
  signals.get("x.update_period").write("250 ms");
  const { units, limits, writable } = signals.get("x.setpoint").description;
  assert.deepEqual([units, limits, writable], ["um", [0, 1], true]);
  assert.equal(signals.get("x.velocity").description.units, "um/s");
  assert.equal(signals.get("x.update_period").read(), 0.25);
});

Deno.test("a refused write names the signal, and causes no update", async () => {
  const simulation = await simulate(FILE);
  const { signals, kernel } = simulation;
  await simulation.run();
  const table: [address: string, value: unknown, error: RegExp][] = [
    ["x.position", 1, /x.position is read-only/],
    ["x.setpoint", 6, /x.setpoint cannot go to 6 um/],
    ["x.setpoint", undefined, /x.setpoint must be a number/],
    ["x.velocity", undefined, /x.velocity (must|needs)/],
    ["x.velocity", 0, /x.velocity must be above 0/],
    ["fixed.setpoint", 1, /the device is read-only/],
    ["diode.noise", "none", /the device is read-only/],
  ];
  for (const [address, value, error] of table) {
    assert.match((await refusalOf(() => signals.get(address).write(value))).message, error);
  }
  assert.equal(kernel.nextTime, Infinity);
});

Deno.test("a read-only detector can still be exposed", async () => {
  const simulation = await simulate(FILE);
  simulation.signals.get("diode.exposure").write(3);
  const { signals, kernel } = simulation;
  const status = signals.get("diode.trigger").write(true);
  await simulation.run();
  assert.deepEqual([status.done, kernel.time], [true, 3e9]);
});

Deno.test("subscribers hear each change once, before the writer hears of the end, until they leave", async () => {
  const simulation = await simulate(FILE);
  const { signals, kernel } = simulation;
  const heard: unknown[] = [];
  await simulation.run();
  const leave = signals.get("x.moving").subscribe((moving) => heard.push([kernel.time, moving]));
  signals.get("x.setpoint").write(3).onDone(() => heard.push([kernel.time, "done"]));
  await simulation.run();
  leave();
  signals.get("x.setpoint").write(0);
  await simulation.run();
  assert.deepEqual(heard, [[0, true], [3e9, false], [3e9, "done"]]);
});

Deno.test("a move that is sent elsewhere ends when the later one does", async () => {
  const simulation = await simulate(FILE);
  const setpoint = simulation.signals.get("x.setpoint");
  const ends: unknown[] = [];
  setpoint.write(2).onDone(({ failure }) => ends.push([simulation.kernel.time, failure]));
  await simulation.run({ until: 1e9 });
  setpoint.write(5);
  await simulation.run();
  assert.deepEqual(ends, [[5e9, undefined]]);
});

Deno.test("reaching a threshold raises its alarm, and NaN is invalid", async () => {
  const heat = (await simulate(FILE)).signals.get("heat");
  const alarms = [0, 10, 10.1, 30, 40, NaN].map((value) => (heat.write(value), heat.alarm()));
  assert.deepEqual(alarms, ["major", "minor", "none", "minor", "major", "invalid"]);
});

Deno.test("a status of several ends with the last success or the first failure", () => {
  const [a, b, c] = [new Status(), new Status(), new Status()];
  const [good, bad] = [Status.all([a, b]), Status.all([b, c])];
  a.finish();
  c.finish("broke");
  assert.deepEqual([good.done, bad.failure], [false, "broke"]);
  b.finish();
  assert.deepEqual([good.done, good.failure, bad.failure, Status.all([]).done], [true, undefined, "broke", true]);
});
