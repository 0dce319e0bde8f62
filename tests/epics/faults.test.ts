import assert from "node:assert/strict";
import { eventually } from "../support/eventually.ts";
import { DOUBLE } from "./raw_client.ts";
import { serve } from "./served.ts";

const withFault = (fault: string) =>
  serve(
    `devices:
  x: { type: motor, acceleration_time: 0 }
  y: { type: motor }
  c: { type: camera, width: 2, height: 2, exposures: 4 }
  heat: { type: record, fields: { VAL: 20, HIHI: 90, HHSV: MAJOR }, epics: { pv: HEAT } }
faults: [{ at: 1 s, for: 10 s, ${fault} }]`,
    { prefix: "" },
  );

Deno.test("a stalled motor gets nowhere and shows an alarm, and arrives once the fault is over", async () => {
  await using served = await withFault("kind: stall, target: x");
  const client = await served.client();
  const moved = await client.begin("x", 3);
  await served.advance(10);
  assert.deepEqual([await client.all("x.RBV", "x.DMOV"), await client.alarm("x.RBV"), moved()], [
    [1, 0],
    [7, 2],
    undefined,
  ]);
  await served.advance(3);
  assert.deepEqual([await client.all("x.RBV", "x.DMOV"), await client.alarm("x.RBV"), moved()], [[3, 1], [0, 0], 1]);
});

Deno.test("a controller that refuses a move shows an alarm too, since some clients hide a refused put", async () => {
  await using served = await withFault("kind: stall, target: y");
  const client = await served.client();
  await client.put({ "x:fault": "refuse" });
  await client.monitor("x.DMOV");
  assert.deepEqual([(await client.begin("x", 3))(), await client.alarm("x.RBV")], [160, [9, 3]]);
  assert.deepEqual(await client.events(), ["done", "x.DMOV=1", "x.DMOV=0", "x.DMOV=1", "done"]);
});

Deno.test("a forced value reaches monitors with its record's alarm, and goes again", async () => {
  await using served = await withFault("kind: force, target: heat, value: 95");
  const client = await served.client();
  await client.monitor("HEAT");
  await served.advance(5);
  assert.deepEqual(await client.alarm("HEAT"), [3, 2]);
  await served.advance(10);
  assert.deepEqual([await client.alarm("HEAT"), await client.events()], [[0, 0], ["HEAT=20", "HEAT=95", "HEAT=20"]]);
});

Deno.test("dropped frames never reach the plugins", async () => {
  await using served = await withFault("kind: drop_frames, target: c, every: 2");
  const client = await served.client();
  await served.advance(2);
  await client.begin("c:cam1:Acquire", 1);
  await served.advance(1);
  assert.deepEqual(await client.all("c:image1:ArrayCounter_RBV", "c:cam1:Acquire_RBV"), [2, 0]);
});

Deno.test("a disconnect takes one device's channels away, and beacons tell of their return", async () => {
  await using served = await withFault("kind: disconnect, target: x");
  const client = await served.client();
  const { cid } = await client.channel("x.RBV");
  await served.advance(5);
  assert.equal((await client.until(() => client.replies.find(({ command }) => command === 27))).p1, cid);
  // A request may cross that news.
  await client.request(15, "x.RBV", DOUBLE, 1);
  assert.deepEqual([await client.create("x"), await client.get("y")], [undefined, 0]);
  const beacons = served.repeater.heard.length;
  await served.advance(10);
  assert.equal(await client.get("x"), 0);
  await eventually(() => served.repeater.heard.length >= beacons + 4);
});

Deno.test("a silent device ignores requests, and a late one answers after its delay", async () => {
  for (const [fault, atLast] of [["kind: silent", [undefined, 20]], ["kind: late, delay: 2 s", [1, 30]]] as const) {
    await using served = await withFault(`${fault}, target: heat`);
    const client = await served.client();
    await served.advance(2);
    const put = await client.begin("HEAT", 30);
    await served.advance(1.9);
    assert.deepEqual([await client.get("y"), put()], [0, undefined]);
    await served.advance(0.1);
    await client.sync();
    const answer = put();
    await served.advance(10);
    assert.deepEqual([answer, await client.get("HEAT")], atLast);
  }
});
