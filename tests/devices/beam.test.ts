import assert from "node:assert/strict";
import * as fc from "fast-check";
import { load } from "../../src/mod.ts";
import { simulate } from "../config/load_text.ts";
import { sequence, updatesOf } from "../kernel/scripted.ts";
import { near } from "./near.ts";

const ring = { type: "source", value: 1000 };

Deno.test("a source's value crosses an amplifier to a sink as soon as it is written", async () => {
  const twin = await load({
    devices: {
      ring,
      amp: { type: "amplifier", gain: 2, offset: 1, inputs: { input: "ring" } },
      one: { type: "sink", inputs: { any: "amp" } },
      two: { type: "sink", inputs: { a: "ring", b: "amp" } },
    },
  });
  assert.equal(twin.read("one"), 2001);
  await twin.write("ring", 5);
  await twin.write("amp.gain", -3);
  await assert.rejects(twin.write("ring", "off"), /only numbers/);
  assert.deepEqual([twin.read("two"), twin.time], [{ a: 5, b: -14 }, 0]);
});

Deno.test("a shutter travels evenly, and can turn round on the way", async () => {
  const twin = await load({ devices: { ring, s: { type: "shutter", travel_time: 2, inputs: { flux: "ring" } } } });
  await twin.advance(7);
  await twin.write("s", false);
  await twin.advance(1);
  near(twin.read("s.flux"), 500);
  await twin.advance(0.01);
  await twin.write("s", true);
  near(twin.read("s.flux"), 495);
  await twin.advance(0.4);
  near(twin.read("s.flux"), 695);
});

Deno.test("a shutter closes in its travel time", async () => {
  for (const travel_time of [0, 0.003, 0.5, 0.7, 5]) {
    const twin = await load({ devices: { s: { type: "shutter", travel_time } } });
    await twin.set("s", 0);
    assert.deepEqual([twin.time, twin.read("s.flux")], [travel_time, 0]);
  }
});

Deno.test("a shutter does not move before its start delay", async () => {
  for (const travel_time of [0, 1]) {
    const twin = await load({ devices: { s: { type: "shutter", initial: 0, travel_time, start_delay: 3 } } });
    await twin.advance(2.99);
    assert.equal(twin.read("s"), 0);
    await twin.advance(travel_time + 0.01);
    near(twin.read("s"), 1);
  }
});

Deno.test("a delay repeats every change of its input, in order, a fixed time later", async () => {
  const repeats = fc.asyncProperty(fc.array(fc.nat(2), { minLength: 1 }), fc.nat(12), async (values, extra) => {
    const lag = 1 + extra;
    const file = `devices:
  a: { type: sequence, values: [${values}] }
  later: { type: delay, time: ${lag} ns, initial: -1, inputs: { input: a } }
  end: { type: sink, inputs: { in: later } }`;
    const seen = (await updatesOf(await simulate(file, { devices: [sequence] }))).filter((one) =>
      one.component === "end"
    );
    const changes = values.flatMap((value, time) => value === values[time - 1] ? [] : [[time + lag, value]]);
    assert.deepEqual(seen.map(({ t, inputs }) => [t, inputs.in]), [[0, -1], ...changes]);
  });
  await fc.assert(repeats, { seed: 1 });
});

Deno.test("slits pass the share of a Gaussian beam that the normal distribution gives", async () => {
  // The probabilities within one and two deviations, and from one to three.
  const [one, two, oneToThree] = [0.682689492137, 0.954499736104, 0.157305355900];
  const twin = await load({
    devices: {
      ring,
      gap: { type: "source", value: 8 },
      s: { type: "slits", width: 1, beam_sigma: [0.5, 2], inputs: { flux: "ring", height: "gap" } },
    },
  });
  near(twin.read("s.flux"), 1000 * one * two, 1e-8);
  await twin.write("s.x", -1);
  near(twin.read("s"), oneToThree * two);
  await twin.write("gap", -0.1);
  assert.equal(twin.read("s.flux"), 0);
});

Deno.test("a sample's features absorb where they are, multiply where they overlap, and blur over the beam", async () => {
  const features = [
    { shape: "disc", radius: 2, transmission: 0.5 },
    { shape: "square", at: [2, 0], radius: 1, transmission: 0.2 },
    { shape: "ring", radius: 10, width: 2, transmission: 0.3 },
    { shape: "star", at: [30, 0], radius: 5, spokes: 4, transmission: 0 },
  ];
  const [x, y, size] = Array(3).fill({ type: "source", value: 0 });
  const inputs = { flux: "ring", x: "x", y: "y", beam_size: "size" };
  const twin = await load({ devices: { ring, x, y, size, s: { type: "sample", features, inputs } } });
  const places = [[0, 0, 500], [1.5, 0, 100], [2.9, 0.9, 200], [5, 0, 1000], [0, -10.9, 300], [30, 3, 0], [
    32,
    2,
    1000,
  ]];
  for (const [x, y, flux] of [...places, [-2, 0, 500]]) {
    await twin.write("x", x);
    await twin.write("y", y);
    near(twin.read("s.flux"), flux);
  }
  await twin.write("size", 0.1);
  near(twin.read("s"), 0.75);
  near(twin.read("s.deflection_x"), -0.5);
  near(twin.read("s.deflection_y"), 0);
});

Deno.test("a pulser whose period is changed in mid-series goes on from its latest pulse", async () => {
  const twin = await load({ devices: { p: { type: "pulser", running: true } } });
  const times: number[] = [];
  await twin.advance(10.25);
  using _ = twin.signal("p.sent").subscribe(() => times.push(twin.time));
  await twin.write("p.period", 0.5);
  await twin.advance(1);
  await twin.write("p.period", 3);
  await twin.advance(6);
  assert.deepEqual(times, [10.5, 11, 14, 17]);
});
