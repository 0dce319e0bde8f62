import assert from "node:assert/strict";
import * as fc from "fast-check";
import { load, type Twin } from "../../src/mod.ts";
import { simulate } from "../config/load_text.ts";
import { near } from "./near.ts";

/** By default 2 mm/s, and 4 mm/s² to get there. */
function motor(params: object = {}): Promise<Twin> {
  return load({ devices: { x: { type: "motor", velocity: 2, acceleration_time: 0.5, ...params } } });
}

Deno.test("a long move follows the trapezoid at any time that it is looked at", async () => {
  const twin = await motor({ position: 1 });
  await twin.write("x", -9);
  for (let t = 0.037; t < 6; t += 0.037) {
    await twin.advance(0.037);
    const gone = t < 0.5 ? 2 * t * t : t < 5 ? 2 * t - 0.5 : t < 5.5 ? 10 - 2 * (5.5 - t) ** 2 : 10;
    near(twin.read("x"), 1 - gone);
    assert.equal(twin.read("x.moving"), t < 5.5);
  }
});

Deno.test("a move takes d/v + v/a, or 2√(d/a) where it never reaches the top speed, and ends exactly there", async () => {
  const moves = fc.record({
    target: fc.integer({ min: -5000, max: 5000 }).map((um) => um / 1000),
    velocity: fc.constantFrom(0.3, 1, 70),
    ramp: fc.constantFrom(0, 0.001, 0.25, 3),
  });
  const takesItsTime = fc.asyncProperty(moves, async ({ target, velocity, ramp }) => {
    const twin = await motor({ velocity, acceleration_time: ramp });
    await twin.set("x", target);
    const distance = Math.abs(target);
    near(
      twin.time,
      distance >= velocity * ramp ? distance / velocity + ramp : 2 * Math.sqrt(distance * ramp / velocity),
    );
    assert.deepEqual([twin.read("x"), twin.read("x.speed")], [target, 0]);
  });
  await fc.assert(takesItsTime, { seed: 1, numRuns: 60 });
});

Deno.test("the limits themselves can be reached, and a setpoint beyond them changes nothing", async () => {
  const twin = await motor({ limits: [-1, 1] });
  await twin.set("x", 1);
  for (const beyond of [1.001, -2]) await assert.rejects(twin.write("x", beyond), /its limits are -1 to 1 mm/);
  for (const wrong of [NaN, Infinity, "1", null]) await assert.rejects(twin.write("x", wrong), { name: "InputError" });
  assert.deepEqual([twin.read("x.setpoint"), twin.read("x.moving")], [1, false]);
  await twin.write("x.limits", [-3, 3]);
  await twin.set("x", -2);
  assert.equal(twin.read("x"), -2);
});

Deno.test("a stop brakes over v²/2a, and fails the move that it cuts short", async () => {
  const simulation = await simulate("devices: { x: { type: motor, velocity: 2, acceleration_time: 0.5 } }");
  const { signals, kernel } = simulation;
  const move = signals.get("x.setpoint").write(10);
  await simulation.run({ until: 2e9 });
  const stop = signals.get("x.stop").write(true);
  await simulation.run();
  assert.equal(kernel.time, 2.5e9);
  near(signals.get("x").read() as number, 3.5 + 0.5);
  assert.equal(signals.get("x.setpoint").read(), signals.get("x").read());
  assert.deepEqual([move.failure, stop.done, stop.failure], ["x was stopped", true, undefined]);
});

Deno.test("a new setpoint ahead lengthens the cruise, and one behind brakes first", async () => {
  // At 2 s it is at 3.5 mm, at full speed. Braking takes 0.5 s and ends at 4 mm.
  for (const [target, arrival] of [[20, 10.5], [0, 5], [3.75, 3]]) {
    const twin = await motor();
    await twin.write("x", 10);
    await twin.advance(2);
    await twin.set("x", target);
    near(twin.time, arrival);
    assert.equal(twin.read("x"), target);
  }
});

Deno.test("whatever is written on the way, it never jumps, passes a limit or misses its last setpoint", async () => {
  const writes = fc.oneof(
    fc.tuple(fc.constant("setpoint"), fc.constantFrom(-1, 1, -0.3, 0, 0.999)),
    fc.tuple(fc.constant("stop"), fc.constant(true)),
    fc.tuple(fc.constant("velocity"), fc.constantFrom(0.2, 1, 2)),
    fc.tuple(fc.constant("acceleration_time"), fc.constantFrom(0, 0.1, 3)),
    fc.tuple(fc.constant("fault"), fc.constantFrom("none", "stall")),
  );
  const staysSound = fc.asyncProperty(
    fc.array(fc.tuple(writes, fc.nat(20)), { size: "medium", maxLength: 20 }),
    async (steps) => {
      const twin = await motor({ limits: [-1, 1] });
      let before = 0;
      for (const [[signal, value], waits] of steps) {
        await twin.write(`x.${signal}`, value);
        for (let wait = 0; wait < waits; wait++) {
          await twin.advance(0.05);
          near(twin.read("x"), before, 2 * 0.05 + 1e-8);
          near(before = twin.read("x"), 0, 1 + 1e-8);
        }
      }
      await twin.write("x.fault", "none");
      await twin.set("x", 0.5);
      assert.equal(twin.read("x"), 0.5);
    },
  );
  await fc.assert(staysSound, { seed: 1, numRuns: 150 });
});

Deno.test("a moving motor sends its position once in each update period, and a resting one sends nothing", async () => {
  const simulation = await simulate("devices: { x: { type: motor, acceleration_time: 0, update_period: 0.25 } }");
  const seen: unknown[] = [];
  simulation.signals.get("x").subscribe((position) => seen.push(position));
  simulation.signals.get("x.setpoint").write(1);
  await simulation.run();
  assert.deepEqual([seen, simulation.kernel.time], [[0.25, 0.5, 0.75, 1], 1e9]);
});
