import assert from "node:assert/strict";
import { load } from "../../src/mod.ts";
import { scratch } from "../support/scratch.ts";
import { entry, exposed, tableOf } from "./device_file.ts";

const MOTORS = ["samx", "samy"].map((name) => entry(name, "SimPositioner", { delay: 0, limits: [-1, 1] })).join("");
const STAGE = { cam: { signal_name: "image", ref_motors: ["samx", "samy"] } };

const computed = (name: string, input: string): string =>
  entry(name, "ComputedSignal", { compute_method: "def twice(a):\n  return 2 * a.get()", input_signals: [input] });

Deno.test("a proxy finds its camera and motors in other files of any dialect, given before or after", async () => {
  using folder = scratch({
    "proxy.yaml": entry("stage", "StageCameraProxy", STAGE),
    "motors.yaml": MOTORS,
    "camera.yaml":
      "devices: { cam: { type: camera, width: 8, height: 6 }, box: { type: system, devices: { m: { type: motor } } } }",
  });
  const files = ["proxy.yaml", "motors.yaml", "camera.yaml"].map((name) => folder.join(name));
  for (const order of [files, files.toReversed()]) {
    const twin = await load(order);
    assert.deepEqual(twin.warnings, []);
    assert.deepEqual((await exposed(twin, "cam")).shape, [6, 8, 3]);
    assert.deepEqual(twin.read("stage.x_range"), [-1, 1]);
  }
});

Deno.test("a setting of enabled switches a proxy on or off", async () => {
  for (const enabled of [true, false]) {
    const proxy = entry("stage", "StageCameraProxy", STAGE, { enabled: !enabled });
    using folder = scratch({ "devices.yaml": proxy + MOTORS + entry("cam", "SimCamera") });
    const twin = await load(folder.join("devices.yaml"), { set: { "stage.enabled": enabled } });
    assert.equal(twin.read("stage.enabled"), enabled);
    assert.deepEqual((await exposed(twin, "cam")).shape, enabled ? [100, 100, 3] : [100, 100]);
  }
});

Deno.test("a ComputedSignal finds its input in another file, and is left out with all that read it otherwise", async () => {
  using folder = scratch({
    "signals.yaml": computed("four", "two") + computed("two", "one"),
    "inputs.yaml": "devices: { one: { type: source, value: 1 } }",
  });
  assert.equal((await load([folder.join("signals.yaml"), folder.join("inputs.yaml")])).read("four"), 4);
  const { warnings } = await load(folder.join("signals.yaml"));
  assert.match(warnings[0], /four is left out: its input two cannot be used/);
  assert.match(warnings[1], /two is left out: there is no device "one"/);
});

Deno.test("reading a ComputedSignal alone triggers the detectors that it is computed from", async () => {
  using folder = scratch({
    "signals.yaml": computed("four", "two") + computed("two", "diode"),
    "diode.yaml":
      "devices: { diode: { type: monitor, model: constant, params: { c: 1.0e+6 }, port_names: { counts: n } } }",
  });
  const readings = async (read: string[]) => {
    const twin = await load([folder.join("signals.yaml"), folder.join("diode.yaml")], { out: folder.path });
    return tableOf((await twin.scan({ count: 5, read, exposure: 1 })).documents);
  };
  const counts = (await readings(["diode"])).map(({ diode }) => diode);
  assert.ok(new Set(counts).size > 1);
  assert.deepEqual(await readings(["four"]), counts.map((count) => ({ four: 4 * count })));
});
