import assert from "node:assert/strict";
import { entry, exposed, type Image, loadText, refusalOf } from "./device_file.ts";

const quiet = (model: string, params: object = {}) => ({ sim_init: { model, params: { noise: "none", ...params } } });
const computed = (compute_method: string, ...input_signals: string[]): string =>
  entry("out", "ophyd_devices.ComputedSignal", { compute_method, input_signals });

Deno.test("a model is listed, selected and partly changed while it runs, and a wrong name changes nothing", async () => {
  const twin = await loadText(entry("m", "SimMonitor", quiet("ConstantModel")));
  assert.equal(twin.read<string[]>("m.models").length, 30);
  await twin.write("m.model", "GaussianModel");
  assert.equal(twin.read("m"), 39);
  await twin.write("m.params", { sigma: 2 });
  await twin.write("m.params", { amplitude: 1000 });
  await assert.rejects(twin.write("m.params", { center: 5, sigm: 1 }), /"sigm".*amplitude, center, sigma/);
  await assert.rejects(twin.write("m.model", "Gauss"), /lorentzian/);
  const { fwhm, center } = twin.read<Record<string, number>>("m.params");
  assert.deepEqual([twin.read("m"), fwhm.toFixed(5), center], [199, "4.70964", 0]);
});

Deno.test("a camera's model starts from BEC's defaults when it is selected, and counts saturate", async () => {
  const twin = await loadText(entry("c", "SimCamera", quiet("constant", { amplitude: 70000, hot_pixel_coords: [] })));
  assert.equal((await exposed(twin, "c")).data[0], 65535);
  await twin.write("c.model", "gaussian");
  assert.deepEqual(twin.read("c.params"), {
    amplitude: 100,
    center_offset: [0, 0],
    covariance: [[400, 100], [100, 400]],
  });
});

Deno.test("a negative camera has twenty pixels from -100 to -1", async () => {
  const { dtype, data } = await exposed(await loadText(entry("c", "SimNegativeCamera")), "c");
  assert.equal(dtype, "int16");
  assert.equal(data.filter((pixel) => pixel < 0 && pixel >= -100).length, 20);
});

Deno.test("a positioner with a communication failure refuses a move, or hangs until it is stopped or mended", async () => {
  const twin = await loadText(entry("m", "SimPositionerWithCommFailure", { fails: 1, delay: 0 }));
  await assert.rejects(twin.set("m", 1), /does not answer/);
  await twin.write("m.fault", "stall");
  await twin.write("m", 2);
  await twin.advance(100);
  assert.deepEqual([twin.read("m"), twin.read("m.moving")], [0, true]);
  await twin.set("m.stop", true);
  assert.equal(twin.read("m.moving"), false);
  await twin.write("m", 3);
  await twin.write("m.fault", "none");
  assert.equal(twin.read("m"), 3);
});

Deno.test("a signal delay waits a second, then ramps to 10 over five", async () => {
  const twin = await loadText(entry("r", "SimDeviceWithSignalDelay"));
  await twin.write("r.start", 1);
  const values = [];
  for (const wait of [1, 2.5, 10]) values.push(await twin.advance(wait).then(() => twin.read("r")));
  assert.deepEqual(values, [0, 5, 10]);
});

Deno.test("a read-only signal gives a new number from 0 to 1 at each reading", async () => {
  const twin = await loadText(entry("s", "ReadOnlySignal"));
  const values = [];
  for (let n = 0; n < 100; n++) values.push(await twin.set("s.trigger", true).then(() => twin.read("s")));
  assert.equal(new Set(values).size, 100);
  assert.deepEqual([Math.min(...values), Math.max(...values)].map((end) => Math.floor(end * 10)), [0, 9]);
});

Deno.test("a computed signal reads parts of devices, setpoints, waveforms and frames", async () => {
  const twin = await loadText(
    entry("hex", "SynDeviceOPAAS") + entry("w", "SimWaveform", { waveform_shape: [10], ...quiet("ConstantModel") }) +
      entry("c", "SimCamera", { image_shape: [2, 3], ...quiet("constant", { amplitude: 2 }) }) +
      computed(
        "def f(z, w, c):\n  return z.get() + np.mean(w.get()) + c.get().sum()",
        "hex.z.zsub.setpoint",
        "w",
        "c.image",
      ),
  );
  await twin.set("hex.z.zsub", 5000);
  assert.equal(twin.read("out"), 5000 + 100 + 12);
  assert.equal(twin.read("hex.z_zsub"), twin.read("hex.z.zsub"));
  assert.deepEqual(twin.read<Image>("w").shape, [10]);
});

Deno.test("a computed signal whose input is missing is left out, and the rest of the file works", async () => {
  const twin = await loadText(entry("m", "SimMonitor") + computed("def f(a): return a.get()", "n"));
  assert.match(twin.warnings.join(), /out is left out: there is no device "n"/);
  assert.throws(() => twin.read("out"), /no device "n"/);
});

Deno.test("Python that is not arithmetic is refused by name, at its line in the file", async () => {
  const text = `out:
  deviceClass: ComputedSignal
  enabled: true
  readoutPriority: baseline
  deviceConfig:
    input_signals: []
    compute_method: |
      def f():
          return scipy.special.j0(1)
`;
  assert.match(await refusalOf(loadText(text)), /devices\.yaml:9:\d+: .*"scipy\.special\.j0" is not supported/);
});
