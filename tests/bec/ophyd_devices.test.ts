import assert from "node:assert/strict";
import { testWith } from "../support/needs.ts";
import { runPython } from "../support/python.ts";
import { scratch } from "../support/scratch.ts";
import { entry, exposed, type Image, loadText } from "./device_file.ts";

const quiet = (model: string, params: object = {}) => ({ model, params: { noise: "none", ...params } });
const MOTORS = ["samx", "samy"].map((name) => entry(name, "SimPositioner", { delay: 0, limits: [-2, 6] })).join("");
const PEAK = { amplitude: 5000, center: 3, sigma: 2.5 };
const ON_MOTORS = { signal_name: "image", ref_motors: ["samx", "samy"] };
const SLIT = { ...ON_MOTORS, center_offset: [3, -4], covariance: [[1000, 500], [200, 1000]], pixel_size: 0.05 };

const CLASSES = `SimMonitor SimMonitorAsync SynAxisMonitor SynGaussBEC SimPositioner SynAxisOPAAS SimFlyer SynFlyer
  SimLinearTrajectoryPositioner SimPositionerWithController SimPositionerWithCommFailure SimCamera SimNegativeCamera
  SimWaveform SimAsyncGauss2D ReadOnlySignal SynSignalRO SetableSignal SynDeviceOPAAS SynDynamicComponents SlitProxy
  H5ImageReplayProxy StageCameraProxy ComputedSignal SoftPositioner SimDeviceWithSignalDelay`.split(/\s+/);
const MODULES = `sim_monitor sim_positioner sim_test_devices sim_camera sim_waveform sim_async_gauss sim_flyer sim
  sim_signals sim_frameworks sim_frameworks.slit_proxy sim_frameworks.h5_image_replay_proxy
  sim_frameworks.stage_camera_proxy`.split(/\s+/).map((module) => `.sim.${module}`);

const CASES = {
  x: [-2, -0.3, 0, 1.7, 3, 6],
  curves: [
    quiet("ConstantModel"),
    quiet("LinearModel", { slope: 12.5, intercept: 40 }),
    ...["Gaussian", "Lorentzian", "Voigt", "Moffat", "Step", "SkewedGaussian"].map((name) =>
      quiet(`${name}Model`, PEAK)
    ),
  ],
  cameras: [
    { shape: [100, 100], sim_init: quiet("gaussian") },
    { shape: [60, 35], sim_init: quiet("gaussian", { amplitude: 4000, center_offset: [45, -6] }) },
    { shape: [30, 70], sim_init: quiet("constant", { amplitude: 12.7 }) },
  ],
  slits: [[0, 0], [0.8, -1.1]].map((at, flip) => ({
    at,
    shape: [80, 60],
    sim_init: quiet("gaussian", { amplitude: 5000 }),
    config: { ...SLIT, slit_width: [1, 1.6], motor_dir: [flip, 1 - flip] },
  })),
  stages: ["rgb.png", "palette.png", "grey.png", "photo.jpg"].map((file_source, n) => ({
    at: [[-2, 6], [1.3, 0.4], [6, -2], [2, 2]][n],
    shape: n % 2 ? [100, 100] : [40, 24],
    config: { ...ON_MOTORS, file_source, roi_fraction: 0.25 },
  })),
  patterns: ["snake", "spiral", "lissajous"],
  spellings: ["", ".sim", ...MODULES].flatMap((module) => CLASSES.map((name) => `ophyd_devices${module}.${name}`)),
};

function assertNear(actual: ArrayLike<number>, expected: unknown[], tolerance: number): void {
  const flat = expected.flat(2) as number[];
  assert.equal(actual.length, flat.length);
  const worst = flat.reduce((most, value, at) => Math.max(most, Math.abs(value - actual[at])), 0);
  assert.ok(worst <= tolerance, `they differ by ${worst}`);
}

testWith({ python: "bec" }, "without noise, beamtwin reads what ophyd-devices reads", async (t) => {
  using folder = scratch();
  const script = new URL("ophyd_values.py", import.meta.url);
  const output = await runPython("bec", script, [JSON.stringify(CASES)], { cwd: folder.path });
  const real = JSON.parse(output.trim().split("\n").at(-1)!);

  await t.step("monitors and waveforms", async () => {
    for (const [index, sim_init] of CASES.curves.entries()) {
      const waveform = entry("w", "SimWaveform", { sim_init, waveform_shape: 64 });
      const twin = await loadText(MOTORS + entry("m", "SimMonitor", { sim_init }) + waveform);
      const readings = [];
      for (const x of CASES.x) readings.push(await twin.set("samx", x).then(() => twin.read("m")));
      assert.deepEqual(readings, real.monitors[index], sim_init.model);
      // Rounding can leave BEC's peak one count low.
      assertNear(twin.read<Image>("w").data, real.waveforms[index], 1);
    }
  });

  await t.step("cameras", async () => {
    for (const [index, { shape, sim_init }] of CASES.cameras.entries()) {
      const image = await exposed(await loadText(entry("cam", "SimCamera", { image_shape: shape, sim_init })), "cam");
      assert.equal(image.shape[0], real.cameras[index].length);
      assertNear(image.data, real.cameras[index], 0);
    }
  });

  await t.step("the slit proxy", async () => {
    for (const [index, { at, shape, sim_init, config }] of CASES.slits.entries()) {
      const camera = entry("cam", "SimCamera", { image_shape: shape, sim_init });
      const twin = await loadText(MOTORS + camera + entry("p", "SlitProxy", { cam: config }), {
        set: { "p.noise": "none" },
      });
      await Promise.all([twin.set("samx", at[0]), twin.set("samy", at[1])]);
      assertNear((await exposed(twin, "cam")).data, real.slits[index], 1);
    }
  });

  await t.step("the stage proxy, on the same picture", async () => {
    for (const [index, { at, shape, config }] of CASES.stages.entries()) {
      const proxy = entry("p", "StageCameraProxy", {
        cam: { ...config, file_source: folder.join(config.file_source) },
      });
      const twin = await loadText(MOTORS + entry("cam", "SimCamera", { image_shape: shape }) + proxy);
      await Promise.all([twin.set("samx", at[0]), twin.set("samy", at[1])]);
      // Each of the two passes rounds, and JPEG leaves its own rounding to the decoder.
      assertNear((await exposed(twin, "cam")).data, real.stages[index], config.file_source.endsWith("jpg") ? 5 : 2);
    }
  });

  await t.step("the places of the streamed Gaussian", async () => {
    for (const [index, pattern] of CASES.patterns.entries()) {
      const twin = await loadText(entry("g", "SimAsyncGauss2D", { pattern, num_points: 47, chunk_size: 47, noise: 0 }));
      await twin.set("g.trigger", true);
      const [xs, ys]: number[][] = real.patterns[index];
      assertNear([...twin.read<number[]>("g.x"), ...twin.read<number[]>("g.y")], [xs, ys], 1e-9);
      const spot = xs.map((x, at) => 10 + 1000 * Math.exp(-((x - 1) ** 2 / 2.25 + (ys[at] + 0.5) ** 2) / 2));
      assertNear(twin.read<number[]>("g"), spot, 1e-6);
    }
  });

  await t.step("every spelling of a class that Python can import is known", async () => {
    assert.ok(real.spellings.length > 50);
    const text = [...real.spellings, ...CLASSES].map((path, n) => entry(`d${n}`, path)).join("");
    const said = await loadText(text).then(({ warnings }) => warnings.join("\n"), ({ message }) => message);
    assert.deepEqual(said.match(/cannot simulate.*/g), null);
  });
});
