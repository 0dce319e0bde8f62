import assert from "node:assert/strict";
import { load } from "../../src/mod.ts";
import { beamtwin } from "../support/cli.ts";
import { corpusPath } from "../support/corpus.ts";
import { testWith } from "../support/needs.ts";
import { scratch } from "../support/scratch.ts";
import { tableOf } from "./device_file.ts";

const FILES = ["demo_config", "test_config", "ophyd_devices_simulation", "ophyd_simulation"];

/** From the text itself, so that a device which the loader dropped is still asked for. */
function enabledDevices(path: string): string[] {
  return Deno.readTextFileSync(path).split(/^(?=\w+:)/m)
    .filter((block) => /^\w+:/.test(block) && /^ +enabled: true/m.test(block)).map((block) => block.split(":")[0]);
}

for (const file of FILES) {
  const path = corpusPath(`bec/${file}.yaml`);

  testWith({ corpus: true }, `a scan stores every enabled device of ${file}`, async () => {
    using folder = scratch();
    const read = enabledDevices(path);
    assert.ok(read.length >= 5);
    const { documents } = await (await load(path, { out: folder.path })).scan({ count: 2, read });
    const all = Deno.readTextFileSync(documents).trim().split("\n").map((line) => JSON.parse(line));
    const keys = Object.keys(all.find(([kind]) => kind === "descriptor")[1].data_keys);
    assert.deepEqual(read.filter((name) => !keys.some((key) => key === name || key.startsWith(`${name}_`))), []);
  });

  testWith({ corpus: true }, `what show makes of ${file} loads to the same system`, async () => {
    const shown = await beamtwin(["show", path]);
    using folder = scratch({ "native.yaml": shown.stdout });
    const again = await beamtwin(["show", folder.join("native.yaml")]);
    assert.equal(again.code, 0, again.stderr);
    assert.equal(again.stdout, shown.stdout);
  });
}

testWith({ corpus: true }, "EPICS devices are simulated like any others", async () => {
  const twin = await load(corpusPath("bec/epics_examples.yaml"));
  assert.deepEqual([twin.warnings, twin.read("my_epics_motor"), twin.read("my_diode")], [[], 0, 0]);
});

testWith({ corpus: true }, "the demo's computed signal is the product of the readings stored beside it", async () => {
  using folder = scratch();
  const twin = await load(corpusPath("bec/demo_config.yaml"), { out: folder.path });
  const axes = { samx: { from: -1, to: 1, points: 20 } };
  const rows = tableOf((await twin.scan({ axes, read: ["pseudo_signal1", "bpm4i", "bpm5i"] })).documents);
  assert.deepEqual(rows.map((row) => row.pseudo_signal1), rows.map((row) => row.bpm4i * row.bpm5i));
  assert.ok(new Set(rows.map((row) => row.pseudo_signal1)).size > 10);
});

testWith({ corpus: true }, "a scan that names nothing reads monitored devices, and baseline ones twice", async () => {
  using folder = scratch();
  const twin = await load(corpusPath("bec/test_config.yaml"), { out: folder.path });
  const { documents } = await twin.scan({ count: 3 });
  const [points, baseline] = [tableOf(documents), tableOf(documents, "baseline")];
  assert.deepEqual([points.length, baseline.length], [3, 2]);
  const where = (name: string) => [name in points[0], name in baseline[0]];
  assert.deepEqual(["bpm4i", "samx", "flyer_sim", "motor1_disabled"].map(where), [
    [true, false],
    [false, true],
    [false, false],
    [false, false],
  ]);
  await assert.rejects(twin.set("motor1_disabled_set", 1), /read-only/);
  assert.throws(() => twin.read("motor1_disabled"), /not enabled/);
});
