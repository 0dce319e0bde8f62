import assert from "node:assert/strict";
import * as fc from "fast-check";
import { showSpec, writeNative } from "../../src/config/mod.ts";
import { updatesOf } from "../kernel/scripted.ts";
import { checkoutPath } from "../support/checkout.ts";
import { errorOf, errorsOf, loadText, simulate } from "./load_text.ts";

const BASE = `seed: 1
devices:
  x: { type: motor, velocity: 2, limits: [-1, 1], description: Stage, alarms: { position: { low: -1, high: 1 } } }
  diode: { type: monitor, model: gaussian, params: { center: 1, sigma: 2 }, inputs: { x: x } }`;

const TICKIT = `- { type: tickit.devices.source.Source, name: ring, inputs: {}, value: 42 }
- type: examples.devices.amplifier.Amplifier
  name: amp
  initial_amplification: 2
  inputs: { initial_signal: { component: ring, port: value } }`;

const BEC = "bpm: { deviceClass: SimMonitor, enabled: true, readoutPriority: monitored, deviceTags: [beam] }";

async function shown(texts: string | string[], settings?: string[]) {
  const { spec, types } = await loadText(texts, { settings });
  return JSON.parse(JSON.stringify(showSpec(spec, types)));
}

Deno.test("a later file changes the keys that it gives, and leaves the rest", async () => {
  const overlay = "seed: 2\ndevices: { diode: { params: { sigma: 3 } }, x: { alarms: { position: { high: 0.5 } } } }";
  const { seed, components: { x, diode }, wires } = await shown([BASE, overlay]);
  assert.deepEqual([seed, x.velocity, diode.params], [2, 2, { center: 1, sigma: 3 }]);
  assert.deepEqual(x.alarms, { position: { low: -1, high: 0.5 } });
  assert.deepEqual(wires, [{ from: "x.position", to: "diode.x" }]);
});

Deno.test("null takes away a parameter, a wire, a description or an alarm", async () => {
  const overlay = `devices:
  x: { velocity: null, limits: null, description: null, alarms: { position: null } }
  diode: { inputs: { x: null } }`;
  const { components: { x }, wires } = await shown([BASE, overlay]);
  assert.deepEqual([x.velocity, x.limits, x.description, x.alarms, wires], [1, undefined, undefined, undefined, []]);
});

Deno.test("another type starts a device afresh, and the same type amends it", async () => {
  const { x, diode } =
    (await shown([BASE, "devices: { x: { type: source, value: 1 }, diode: { type: monitor } }"])).components;
  assert.deepEqual([x, diode.model], [{ type: "source", value: 1 }, "gaussian"]);
});

Deno.test("an overlay's faults are reported in the overlay", async () => {
  assert.match(await errorOf([BASE, "devices: { diod: { noise: none } }"]), /diod has no type.*mean "diode"/);
  const [{ at }] = await errorsOf([BASE, "devices:\n  x: { velocity: -1 }"]);
  assert.deepEqual([at?.file, at?.line, at?.column], ["2.yaml", 2, 18]);
});

Deno.test("an overlay wires a tickit file to a BEC file", async () => {
  const overlay = "devices: { bpm: { noise: none, inputs: { flux: amp.amplified_signal } } }";
  const updates = await updatesOf(await simulate([TICKIT, BEC, overlay]));
  // BEC's monitor reads 100 by default.
  assert.equal(updates.at(-1)!.outputs.counts, 42 * 2 * 100);
});

Deno.test("settings come after the files, reach into mappings, and read as in a file", async () => {
  const settings = [
    "x.velocity=3",
    "x.velocity=1e1",
    "x.limits=[-5, 5]",
    "diode.params.center=-2",
    "diode.exposure=2ms",
  ];
  const { components: { x, diode }, wires } = await shown(BASE, [...settings, "diode.inputs.x=x.setpoint"]);
  assert.deepEqual([x.velocity, x.limits, diode.params, diode.exposure], [
    10,
    [-5, 5],
    { center: -2, sigma: 2 },
    0.002,
  ]);
  assert.deepEqual(wires, [{ from: "x.setpoint", to: "diode.x" }]);
});

Deno.test("text in a setting stays as it was typed", async () => {
  for (const text of ["%", "Sample #3", "a: b", "a=b", "1.0", "true", "*", "- a", "[mm]", "[open", "!x", "C:\\data"]) {
    assert.equal((await shown(BASE, [`x.units=${text}`])).components.x.units, text);
  }
});

Deno.test("a wrong setting is reported at its flag", async () => {
  const table = {
    "x.velocty=1": /x has no key "velocty".*mean "velocity"/,
    "x.velocity=fast": /must be a number/,
    "diod.noise=none": /no device "diod".*mean "diode"/,
    "x.velocity": /DEVICE.PARAM=VALUE/,
    "x=1": /DEVICE.PARAM=VALUE/,
    "listen=maybe": /true or false/,
  };
  for (const [setting, error] of Object.entries(table)) {
    assert.match(await errorOf(BASE, { settings: [setting] }), error);
    assert.deepEqual((await errorsOf(BASE, { settings: [setting] }))[0].at, { file: `--set ${setting}` });
  }
});

Deno.test("what show writes loads back to the same system, which runs alike", async () => {
  const demo = Deno.readTextFileSync(checkoutPath("examples/demo.yaml"));
  for (const texts of [[demo], [BASE, TICKIT, BEC]]) {
    const { spec, types } = await loadText(texts);
    const written = writeNative(spec, types);
    assert.deepEqual(await shown(written), await shown(texts));
    assert.deepEqual(await updatesOf(await simulate(written)), await updatesOf(await simulate(texts)));
  }
});

Deno.test("any name, text and value survives show", async () => {
  const names = fc.oneof(
    fc.string({ minLength: 1, unit: "grapheme" }),
    fc.constantFrom("1", "null", "<<", "__proto__"),
  );
  const texts = fc.oneof(fc.string({ unit: "binary" }), fc.constantFrom("1e3", "0o7", "~", "true", " a\n\n b ", "<<"));
  const values = fc.oneof(fc.jsonValue(), fc.dictionary(texts, texts)).map((value) =>
    JSON.parse(JSON.stringify(value))
  );
  await fc.assert(
    fc.asyncProperty(names, texts, values, async (name, description, value) => {
      const { spec, types } = await loadText(
        JSON.stringify({ devices: { [name]: { type: "source", description, value } } }),
      );
      const again = (await loadText(writeNative(spec, types))).spec.components.get(name)!;
      assert.deepEqual([again.description, again.params.value], [description, value]);
    }),
    { seed: 1, numRuns: 300 },
  );
});
