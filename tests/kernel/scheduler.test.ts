import assert from "node:assert/strict";
import * as fc from "fast-check";
import { defineDevice, z } from "../../src/mod.ts";
import { simulate } from "../config/load_text.ts";
import { follow, scripted, sequence, timesOf, updatesOf } from "./scripted.ts";

const ALONE = "devices: { a: { type: scripted } }";

/** When a sink is updated, if these values are sent to it at 0, 1, 2 … ns. */
async function sinkTimes(values: string): Promise<number[]> {
  const file = `devices: { a: { type: sequence, values: ${values} }, b: { type: sink, inputs: { in: a } } }`;
  return timesOf(await updatesOf(await simulate(file, { devices: [sequence] })), "b");
}

Deno.test("the first tick updates every component at time 0, each after what it reads, else in file order", async () => {
  const updates = await updatesOf(
    await simulate(`devices:
  end: { type: sink, inputs: { in: twice } }
  idle: { type: sink }
  twice: { type: amplifier, gain: 2, inputs: { input: start } }
  start: { type: source, value: 21 }
  last: { type: sink }`),
  );
  assert.deepEqual(updates.map(({ component }) => component), ["idle", "start", "twice", "end", "last"]);
  assert.deepEqual(updates[3], { t: 0, component: "end", inputs: { in: 42 }, outputs: {} });
});

Deno.test("a component whose inputs did not change is skipped, by Python's equality", async () => {
  assert.deepEqual(await sinkTimes("[1, 1.0, true, 2, 2, '2']"), [0, 3, 5]);
  assert.deepEqual(await sinkTimes("[[1, 2], [1, 2], [2, 1], { a: 1 }, { a: 1 }, { a: 1, b: 2 }]"), [0, 2, 3, 5]);
  assert.deepEqual(await sinkTimes("[.nan, .nan, 0, -0.0]"), [0, 1, 2]);
});

Deno.test("a port that is left out sends nothing, and counts as changed when it comes back", async () => {
  assert.deepEqual(await sinkTimes("[1, null, 1, 1]"), [0, 2]);
});

Deno.test("an update sees the latest value of each input, and none of one that has not delivered", async () => {
  const file = `devices:
  a: { type: sequence, values: [1, null, null] }
  b: { type: sequence, values: [null, 5, 6] }
  both: { type: sink, inputs: { a: a, b: b } }`;
  const seen = (await updatesOf(await simulate(file, { devices: [sequence] }))).filter((one) =>
    one.component === "both"
  );
  assert.deepEqual(seen.map(({ inputs }) => inputs), [{ a: 1 }, { a: 1, b: 5 }, { a: 1, b: 6 }]);
});

Deno.test("a new wake-up replaces the pending one, earlier or later, and an update without one keeps it", async () => {
  for (const [second, expected] of [[50, [50]], [200, [200]], [undefined, [100]], [Infinity, []]] as const) {
    const waker = scripted(({ time, wakeAt }) => {
      if (time === 0) wakeAt(100);
      if (time === 10 && second) wakeAt(second);
    });
    const file =
      "devices: { a: { type: sequence, values: [1, 2], period: 10 }, b: { type: scripted, inputs: { in: a } } }";
    assert.deepEqual(timesOf(await updatesOf(await simulate(file, { devices: [sequence, waker] })), "b"), [
      0,
      10,
      ...expected,
    ]);
  }
});

Deno.test("a wake-up at the present time gives a second tick at that time", async () => {
  let left = 2;
  const again = scripted(({ wakeIn }) => void (left-- > 0 && wakeIn(0)));
  assert.deepEqual(timesOf(await updatesOf(await simulate(ALONE, { devices: [again] })), "a"), [0, 0, 0]);
});

Deno.test("interrupts at one time merge into one update, and keep a pending wake-up", async () => {
  const elapsed: number[] = [];
  const waker = scripted((device) => {
    elapsed.push(device.elapsed);
    if (device.time === 0) device.wakeIn("1 us");
  });
  const simulation = await simulate(ALONE, { devices: [waker] });
  const { kernel } = simulation;
  const updates = await updatesOf(simulation, 300);
  kernel.interrupt(kernel.components.get("a")!);
  kernel.interrupt(kernel.components.get("a")!);
  await simulation.run();
  assert.deepEqual(timesOf(updates, "a"), [0, 300, 1000]);
  assert.deepEqual(elapsed, [0, 300, 700]);
});

Deno.test("a run includes the events at its end, and stops there", async () => {
  const simulation = await simulate(ALONE, { devices: [scripted(({ wakeIn }) => wakeIn(10))] });
  const updates = await updatesOf(simulation, 20);
  assert.deepEqual(timesOf(updates, "a"), [0, 10, 20]);
  await simulation.run({ until: 29 });
  assert.deepEqual([simulation.kernel.time, updates.length], [29, 3]);
});

Deno.test("a tick waits for a component that answers later", async () => {
  const slow = scripted(async ({ outputs }) => {
    await new Promise((resolve) => setTimeout(resolve, 1));
    outputs.out = 7;
  });
  const file = "devices: { b: { type: sink, inputs: { in: a } }, a: { type: scripted } }";
  const updates = await updatesOf(await simulate(file, { devices: [slow] }));
  assert.deepEqual(updates.slice(1), [{ t: 0, component: "b", inputs: { in: 7 }, outputs: {} }]);
});

Deno.test("alarms ring after the updates of their tick, in the order of asking, unless called off", async () => {
  const simulation = await simulate(ALONE, { devices: [scripted(({ wakeIn }) => wakeIn(10))] });
  const updates = follow(simulation);
  const rung: string[] = [];
  const set = (time: number, name: string) => simulation.kernel.alarm(time, () => rung.push(name + updates.length));
  set(10, "first");
  set(10, "never")();
  set(10, "second");
  set(5, "early");
  await simulation.run({ until: 10 });
  assert.deepEqual(rung, ["early1", "first2", "second2"]);
});

Deno.test("time goes on where a double can no longer count nanoseconds", async () => {
  const times: number[] = [];
  const late = scripted(({ time, wakeAt, wakeIn }) => {
    if (times.push(time) === 1) wakeAt(2 ** 60);
    else if (times.length < 4) wakeIn(1);
  });
  await (await simulate(ALONE, { devices: [late] })).run();
  assert.ok(times[1] < times[2] && times[2] < times[3]);
});

Deno.test("any graph gives the updates that a plain reading of the rules gives", async () => {
  const modulo = (inputs: object, time: number, period: number): number =>
    Object.values(inputs).reduce((sum, value) => sum + value, period && Math.floor(time / period)) % 3;
  const node = defineDevice({
    type: "node",
    params: z.object({ period: z.number() }),
    anyInputs: true,
    outputs: { out: z.number() },
    update({ params: { period }, inputs, outputs, time, wakeAt }): void {
      outputs.out = modulo(inputs, time, period);
      if (period > 0) wakeAt(time - time % period + period);
    },
  });
  const graphs = fc.array(fc.record({ period: fc.nat(9), reads: fc.array(fc.nat(), { maxLength: 3 }) }), {
    minLength: 1,
    maxLength: 70,
    size: "max",
  });
  const agrees = fc.asyncProperty(graphs, async (graph) => {
    const sources = graph.map(({ reads }, index) => index > 0 ? reads.map((read) => read % index) : []);
    const expected: string[] = [];
    const values: number[] = [];
    for (let time = 0; time <= 30; time++) {
      const before = [...values];
      graph.forEach(({ period }, index) => {
        if (time > 0 && time % period !== 0 && sources[index].every((from) => values[from] === before[from])) return;
        values[index] = modulo(sources[index].map((from) => values[from]), time, period);
        expected.push(`${time} n${index} ${values[index]}`);
      });
    }
    const devices = Object.fromEntries(graph.map(({ period }, index) => {
      const inputs = Object.fromEntries(sources[index].map((from, slot) => [`in${slot}`, `n${from}`]));
      return [`n${index}`, { type: "node", period, inputs }];
    }));
    const updates = await updatesOf(await simulate(JSON.stringify({ devices }), { devices: [node] }), 30);
    assert.deepEqual(updates.map(({ t, component, outputs }) => `${t} ${component} ${outputs.out}`), expected);
  });
  await fc.assert(agrees, { seed: 1, numRuns: 40 });
});
