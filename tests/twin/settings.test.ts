import assert from "node:assert/strict";
import * as fc from "fast-check";
import { readSettingsFile, writeSettingsText } from "../../src/config/mod.ts";
import { Problems } from "../../src/spec/mod.ts";
import { beamline, beamlineFile, dataset } from "../acquisition/beamline.ts";
import { beamtwin } from "../support/cli.ts";
import { testWith } from "../support/needs.ts";
import { runPython } from "../support/python.ts";
import { scratch } from "../support/scratch.ts";

Deno.test("saved settings bring another twin to the same state", async () => {
  using folder = scratch();
  const first = await beamline(folder);
  await first.write("x.limits", [-20, 20]);
  await first.set("x", 15);
  await first.write("diode.model", "lorentzian");
  await first.write("diode.params", { center: 1e-7 });
  await first.write("camera.roi", { x: 1, y: 1, width: 2, height: 2 });
  first.saveSettings(folder.join("first.yaml"));

  const second = await beamline(folder);
  await second.restoreSettings(folder.join("first.yaml"));
  second.saveSettings(folder.join("second.yaml"));
  assert.equal(folder.read("second.yaml"), folder.read("first.yaml"));
  assert.deepEqual([second.read("x"), second.read("diode.rate")], [15, first.read("diode.rate")]);
  assert.throws(() => second.saveSettings(folder.join("first.yaml")), /never overwritten/);
});

Deno.test("a file with a wrong entry names its line, and changes nothing", async () => {
  using folder = scratch({ "s.yaml": "x.velocity: 3\ny.setpoint: 2\nx.setpoint: 99\nx.velocty: 1\n" });
  const twin = await beamline(folder);
  await assert.rejects(twin.restoreSettings(folder.join("s.yaml")), /^(?=.*s.yaml:3:1: .*limits)(?=.*s.yaml:4:1: )/s);
  await twin.advance(10);
  assert.deepEqual([twin.read("x.velocity"), twin.read("y")], [10, 0]);
});

testWith({ python: "bluesky" }, "ophyd-async reads what is saved, and what it stores is restored", async () => {
  using folder = scratch();
  const twin = await beamline(folder, { "x.tolerance": 1e-7 });
  twin.saveSettings(folder.join("ours.yaml"), "x");
  const script = `
import asyncio, sys
import numpy as np
from ophyd_async.core import YamlSettingsProvider
provider = YamlSettingsProvider(sys.argv[1])
ours = asyncio.run(provider.retrieve("ours"))
print(repr(ours["tolerance"]), ours["limits"], ours["fault"])
asyncio.run(provider.store("theirs", {**ours, "velocity": 2.5, "limits": np.array([-1e-8, 7.0]), "setpoint": 6.0}))`;
  assert.equal(await runPython("bluesky", script, [folder.path]), "1e-07 [-5, 5] none\n");
  await twin.restoreSettings(folder.join("theirs.yaml"), "y");
  assert.deepEqual(["y", "y.velocity", "y.limits"].map((name) => twin.read(name)), [6, 2.5, [-1e-8, 7]]);
});

Deno.test("the flags save settings after one scan, and restore them before another", async () => {
  using folder = scratch();
  const scan = (...flags: string[]) => beamtwin(["scan", beamlineFile(folder), ...flags], { cwd: folder.path });
  await scan("--axis", "x=1,2", "--save-settings", "s.yaml");
  assert.equal((await scan("--count", "1", "--read", "x", "--settings", "s.yaml")).code, 0);
  assert.deepEqual(await dataset(folder.join("out/scan_0002.nxs"), "x"), [2]);
});

Deno.test("any plain values read back as they were written", async () => {
  using folder = scratch();
  const text = fc.oneof(fc.string({ unit: "grapheme" }), fc.constantFrom("on", "No", "1e3", "0o7", "1:30", "~", "<<"));
  const scalar = fc.oneof(text, fc.double().filter((value) => !Object.is(value, -0)), fc.integer(), fc.boolean());
  const value = fc.oneof(
    scalar,
    fc.array(scalar),
    fc.record({ a: scalar, y: fc.array(scalar) }, { noNullPrototype: true }),
  );
  const property = fc.property(fc.dictionary(fc.constantFrom("x.y", "n", "1"), value, { minKeys: 1 }), (values) => {
    const problems = new Problems();
    const read = readSettingsFile(folder.write("s.yaml", writeSettingsText(new Map(Object.entries(values)))), problems);
    assert.deepEqual(problems.all, []);
    for (const [key, value] of Object.entries(values)) assert.deepEqual(structuredClone(read.get(key)!.value), value);
  });
  await fc.assert(property, { seed: 1, numRuns: 300 });
});
