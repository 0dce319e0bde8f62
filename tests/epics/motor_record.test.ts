import assert from "node:assert/strict";
import type { RawClient } from "./raw_client.ts";
import { serve, type Served } from "./served.ts";

// A move of d ≥ 2 takes d / 2 + 1 seconds.
const MOTOR =
  "devices: { x: { type: motor, velocity: 2, acceleration_time: 1 s, limits: [-10, 10], hard_limits: [-12, 8], home_position: -1 } }";

type Put = (field: string, value: number | string) => Promise<() => number | undefined>;

function test(
  name: string,
  run: (
    x: { put: Put; get(fields: string): Promise<number[]>; client: RawClient } & Omit<Served, "client">,
  ) => Promise<void>,
): void {
  Deno.test(name, async () => {
    await using served = await serve(MOTOR, { prefix: "" });
    const client = await served.client();
    const get = (fields: string) => client.all(...fields.split(" ").map((field) => `x.${field}`));
    await run({ ...served, client, get, put: (field, value) => client.begin(`x.${field}`, value) });
    assert.deepEqual(served.logged, []);
  });
}

test("a move takes its true time, and ends with RBV, then MOVN, then DMOV, then the put", async ({ put, get, client, advance }) => {
  for (const field of ["DMOV", "MOVN", "RBV"]) await client.monitor(`x.${field}`);
  await client.events();
  await put("VAL", 4);
  assert.deepEqual(await client.events(), ["x.DMOV=0", "x.MOVN=1"]);
  await advance(1.5);
  assert.deepEqual(await get("RBV TDIR DMOV"), [2, 1, 0]);
  await advance(1.49);
  assert.ok(!(await client.events()).includes("done"));
  await advance(0.01);
  assert.deepEqual(await client.events(), ["x.RBV=4", "x.MOVN=0", "x.DMOV=1", "done"]);
});

test("DMOV drops for a move of no length, and for one beyond a soft limit, which moves nothing", async ({ put, get, client }) => {
  await client.monitor("x.DMOV");
  await client.events();
  for (const [target, violated] of [[0, 0], [10.5, 1], [0, 0]]) {
    assert.equal((await put("VAL", target))(), 1);
    assert.deepEqual([await client.events(), await get("VAL LVIO")], [["x.DMOV=0", "x.DMOV=1", "done"], [0, violated]]);
  }
});

test("STOP brakes, takes VAL to where it rests and completes the put, and does nothing at rest", async ({ put, get, client, advance }) => {
  await client.monitor("x.DMOV");
  await put("STOP", 1);
  assert.deepEqual(await client.events(), ["x.DMOV=1", "done"]);
  const moved = await put("VAL", 7);
  await advance(2);
  await put("STOP", 1);
  await advance(1);
  assert.deepEqual([await get("VAL RBV STOP DMOV"), moved()], [[4, 4, 0, 1], 1]);
});

test("a new target takes over a move, and both puts complete at its end", async ({ put, get, advance }) => {
  const first = await put("VAL", 7);
  await advance(1);
  const second = await put("VAL", -2);
  await advance(1);
  assert.deepEqual([await get("DMOV"), first()], [[0], undefined]);
  await advance(9);
  assert.deepEqual([await get("RBV TDIR"), first(), second()], [[-2, 0], 1, 1]);
});

test("a limit switch stops it with an alarm, until it moves away", async ({ put, get, client, advance }) => {
  await put("VAL", 10);
  await advance(9);
  assert.deepEqual([await get("VAL RBV HLS LLS DMOV MSTA"), await client.alarm("x.RBV")], [[8, 8, 1, 0, 1, 0b111], [
    4,
    2,
  ]]);
  await put("VAL", 7);
  await advance(9);
  assert.deepEqual([await get("RBV HLS"), await client.alarm("x.RBV")], [[7, 0], [0, 0]]);
});

test("OFF and DIR change the user's coordinates and limits, and not where the motor is", async ({ put, get, advance, simulation }) => {
  await put("DHLM", 6);
  await put("OFF", 0.1);
  await put("VAL", 1.3);
  await advance(9);
  assert.deepEqual(await get("VAL RBV LLM HLM"), [1.3, 1.3, -9.9, 6.1]);
  await put("FOFF", "Frozen");
  await put("OFF", 100);
  await put("DIR", "Neg");
  await put("VAL", 97);
  await advance(9);
  assert.deepEqual([await get("RBV DRBV LLM HLM TDIR"), simulation.signals.get("x").read()], [[97, 3, 94, 110, 0], 3]);
  await put("LLM", 95);
  assert.deepEqual([await get("DHLM"), simulation.signals.get("x.limits").read()], [[5], [-10, 5]]);
});

test("in set mode VAL changes the offset, or the dial if that is frozen, and nothing moves", async ({ put, get, advance, simulation }) => {
  await put("SET", "Set");
  assert.equal((await put("VAL", 5))(), 1);
  assert.deepEqual(await get("RBV DRBV OFF HLM"), [5, 0, 5, 15]);
  await put("FOFF", "Frozen");
  await put("VAL", 7);
  assert.deepEqual(await get("RBV DRBV OFF HLM"), [7, 2, 5, 15]);
  await put("SET", "Use");
  await put("VAL", 8);
  await advance(9);
  assert.equal(simulation.signals.get("x").read(), 1);
});

test("limits of 0 and 0 are none, and crossed ones allow no move", async ({ put, get, advance }) => {
  await put("LLM", 11);
  await put("VAL", 1);
  assert.deepEqual(await get("LLM HLM LVIO"), [11, 10, 1]);
  await put("LLM", 0);
  await put("HLM", 0);
  await put("VAL", -11);
  await advance(9);
  assert.deepEqual(await get("RBV LVIO"), [-11, 0]);
});

test("a jog runs at JVEL until its button is let go, or to the soft limit", async ({ put, get, advance }) => {
  await put("JVEL", 1);
  const jogged = await put("JOGF", 1);
  await advance(3);
  assert.deepEqual(await get("RBV VAL JOGF DMOV"), [2.75, 0, 1, 0]);
  await put("JOGF", 0);
  await advance(1);
  assert.deepEqual([await get("RBV VAL DMOV"), jogged()], [[3, 3, 1], 1]);
  await put("JOGR", 1);
  await advance(30);
  assert.deepEqual(await get("RBV JOGR LVIO"), [-10, 0, 1]);
});

test("tweaks and relative moves add up, and homing ends at the home position", async ({ put, get, advance }) => {
  await put("TWV", 0.5);
  for (const field of ["TWF", "TWF", "TWR"]) await put(field, 1);
  await put("RLV", 2);
  await advance(9);
  assert.deepEqual(await get("RBV TWF RLV RRBV"), [2.5, 0, 0, 25_000]);
  const homed = await put("HOMR", 1);
  assert.deepEqual(await get("HOMR DMOV ATHM"), [1, 0, 0]);
  await advance(9);
  assert.deepEqual([await get("RBV VAL HOMR ATHM"), homed()], [[-1, -1, 0, 1], 1]);
});

test("SPMG pauses a move and lets it go on, and Stop gives it up", async ({ put, get, advance }) => {
  const moved = await put("VAL", 7);
  await advance(1);
  await put("SPMG", "Pause");
  await advance(9);
  assert.deepEqual([await get("RBV VAL MOVN"), moved()], [[2, 7, 0], undefined]);
  await put("SPMG", "Go");
  await advance(9);
  assert.deepEqual([await get("RBV DMOV"), moved()], [[7, 1], 1]);
  await put("SPMG", "Pause");
  const held = await put("VAL", 0);
  await put("SPMG", "Stop");
  await put("SPMG", "Go");
  await advance(9);
  assert.deepEqual([await get("RBV VAL DMOV"), held()], [[7, 7, 1], 1]);
});

test("VMAX leaves room to fly, and once it is put it bounds VELO", async ({ put, get }) => {
  assert.deepEqual(await get("VMAX"), [20]);
  await put("VMAX", 3);
  await put("VELO", 50);
  assert.deepEqual(await get("VELO VMAX"), [3, 3]);
});

test("a move that a scan or the dashboard makes shows in the record", async ({ client, advance, simulation, get }) => {
  await client.monitor("x.DMOV");
  simulation.signals.get("x.setpoint").write(-3);
  await advance(9);
  assert.deepEqual([await client.events(), await get("VAL RBV")], [["x.DMOV=1", "x.DMOV=0", "x.DMOV=1"], [-3, -3]]);
});
