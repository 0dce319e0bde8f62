import assert from "node:assert/strict";
import type { Simulation } from "../../src/simulation/mod.ts";
import { simulate } from "../config/load_text.ts";
import { follow, scripted, timesOf, updatesOf } from "./scripted.ts";

const ALONE = "devices: { a: { type: scripted } }";
const everyMillisecond = scripted(({ wakeIn }) => wakeIn("1 ms"));

/** Calls `idle` whenever the clock finds that the next tick is not yet due. */
function onIdle({ clock, kernel }: Simulation, idle: () => void): void {
  clock.stops.push({ time: Infinity, visit: (_now, reach) => void (reach < kernel.nextTime && idle()) });
}

Deno.test("a seed gives the same updates at any speed, and whatever other devices there are", async () => {
  const diode = "diode: { type: monitor, model: constant, continuous: true, exposure: 10 ms }";
  const counts = async (devices: string, speed: number, seed = 1): Promise<unknown[]> => {
    const simulation = await simulate(`devices: { ${devices} }`, { seed });
    simulation.clock.speed = speed;
    return (await updatesOf(simulation, 2e8)).filter(({ component }) => component === "diode");
  };
  const unpaced = await counts(diode, Infinity);
  assert.deepEqual(await counts(diode, 10), unpaced);
  assert.deepEqual(await counts(`other: { type: monitor, continuous: true }, ${diode}`, 1000), unpaced);
  assert.notDeepEqual(await counts(diode, Infinity, 2), unpaced);
});

Deno.test("after a late tick the clock catches up without sleeping, so lateness does not add up", async () => {
  // The first update takes longer than the whole run should. A clock that counts from the tick before would still
  // sleep for each of the 100 ticks.
  const lateAtFirst = scripted(({ time, wakeIn }) => {
    wakeIn("1 ms");
    if (time === 0) return new Promise((resolve) => setTimeout(resolve, 120));
  });
  const simulation = await simulate(ALONE, { devices: [lateAtFirst] });
  const idleAt: number[] = [];
  simulation.clock.speed = 1;
  onIdle(simulation, () => idleAt.push(simulation.kernel.time));
  await simulation.run({ until: 1e8 });
  assert.deepEqual(idleAt, [1e8]);
  assert.equal(simulation.kernel.updates, 101);
});

Deno.test("a slow clock holds a tick back until the speed is raised", async () => {
  const simulation = await simulate(ALONE, { devices: [everyMillisecond] });
  const updates = follow(simulation);
  const idle = Promise.withResolvers<void>();
  simulation.clock.speed = 1e-9;
  onIdle(simulation, idle.resolve);
  const running = simulation.run({ until: 2e6 });
  await idle.promise;
  assert.deepEqual(timesOf(updates, "a"), [0]);
  simulation.clock.speed = Infinity;
  await running;
  assert.deepEqual(timesOf(updates, "a"), [0, 1e6, 2e6]);
});

Deno.test("an endless run at full speed still hears that it should stop", async () => {
  const simulation = await simulate(ALONE, { devices: [everyMillisecond] });
  const stop = new AbortController();
  setTimeout(() => stop.abort(), 1);
  await simulation.run({ signal: stop.signal });
  assert.ok(simulation.kernel.nextTime < Infinity);
});
