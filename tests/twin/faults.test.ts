import assert from "node:assert/strict";
import { load } from "../../src/mod.ts";

const withFaults = (...faults: object[]) =>
  load({
    devices: {
      ring: { type: "source", value: 1000 },
      x: { type: "motor", acceleration_time: 0 },
      seen: { type: "sink", inputs: { x: "x.position" } },
      diode: { type: "monitor", noise: "none", exposure: 1, inputs: { flux: "ring" } },
    },
    faults,
  });

Deno.test("a stalled motor stands still, in alarm, and then goes on", async () => {
  const twin = await withFaults({ kind: "stall", target: "x", at: 1, for: 2 });
  const move = twin.signal("x").set(4);
  await twin.advance(2);
  assert.deepEqual(twin.signal("x").reading(), { value: 1, time: 2, alarm: "major" });
  await move;
  assert.deepEqual(twin.signal("x").reading(), { value: 4, time: 6, alarm: "none" });
});

Deno.test("a frozen or forced signal misleads its readers, while the device goes on", async () => {
  const twin = await withFaults(
    { kind: "freeze", target: "x.position", at: 1, for: 3 },
    { kind: "force", target: "x", value: -7, at: 2, for: 1 },
  );
  await twin.write("x", 5);
  const readings = [];
  for (const step of [1.5, 1, 1, 1]) {
    readings.push(await twin.advance(step).then(() => [twin.read("x"), twin.read("seen")]));
  }
  assert.deepEqual(readings, [[1, 1], [-7, -7], [1, 1], [4.5, 4.5]]);
});

Deno.test("a lost beam takes its share out of an exposure", async () => {
  const twin = await withFaults({ kind: "beam_loss", target: "ring", at: 0.25, for: 0.5 });
  await twin.set("diode.trigger", true);
  assert.deepEqual([twin.read("diode"), twin.read("ring")], [500, 1000]);
});

Deno.test("a detector drops frames until the fault is cleared", async () => {
  const twin = await withFaults();
  await twin.write("diode.continuous", true);
  {
    using _drops = await twin.fault({ kind: "drop_frames", target: "diode", every: 2 });
    await twin.advance(10);
  }
  await twin.advance(10);
  assert.equal(twin.read("diode.captured"), 15);
});

Deno.test("overlapping stalls end with the last of them", async () => {
  const twin = await withFaults({ kind: "stall", target: "x", for: 2 }, { kind: "stall", target: "x", at: 1, for: 2 });
  await twin.set("x", 1);
  assert.equal(twin.time, 4);
});

Deno.test("wrong faults are all reported, each with its line", async () => {
  const loading = withFaults(
    { kind: "stal", target: "x" },
    { kind: "stall", target: "diode" },
    { kind: "force", target: "x.moving", value: 3 },
    { kind: "force", target: "x" },
    { kind: "silent", target: "x", delay: 1 },
    { kind: "beam_loss", target: "rng" },
  );
  await assert.rejects(loading, ({ message }: Error) => {
    const causes = [/"stall"\?/, /diode cannot have a stall/, /x.moving must be/, /needs "value"/, /takes no "delay"/];
    for (const cause of [...causes, /"ring"\?/]) assert.match(message, cause);
    return message.match(/^config:\d+:\d+: /gm)!.length === 6;
  });
  const twin = await withFaults();
  await twin.advance(2);
  await assert.rejects(twin.fault({ kind: "stall", target: "x", at: 1 }), /time has passed/);
});
