import assert from "node:assert/strict";
import { type FrameRecipe, makeCurve, MODELS, renderFrame, type Spot } from "../../src/numeric/mod.ts";
import { testWith } from "../support/needs.ts";
import { runPython } from "../support/python.ts";
import { scratch } from "../support/scratch.ts";
import { becCamera } from "./recipes.ts";

function camera(
  width: number,
  height: number,
  center: Spot["center"],
  covariance: Spot["covariance"],
  changes: Partial<FrameRecipe> = {},
): FrameRecipe {
  return becCamera(width, height, { spot: { center, covariance, peakInFrame: true }, ...changes });
}

const slit = (window: FrameRecipe["window"]): Partial<FrameRecipe> => ({ window, dtype: "float64", defects: [] });

const FRAMES = [
  becCamera(),
  camera(48, 48, [0, 0], [[400, 100], [100, 400]], { peak: 1000.5 }),
  camera(131, 60, [20.5, -7], [[90, 0], [0, 30]], { peak: 60_000.5 }),
  camera(64, 80, [-70, 55], [[300, -120], [-40, 200]], { peak: 5000.5 }),
  camera(90, 70, [5, 0], [[900, 100], [100, 400]], slit({ x: [-44, 10.2], y: [-3, 8] })),
  // Narrower than the blur, which is then mirrored more than once.
  camera(7, 12, [0, 0], [[50, 0], [0, 50]], slit({ x: [0, 9], y: [-4, 1] })),
];

const X = [-7.5, -1.1, 0.2, 0.9, 2.6, 11];

/** Each parameter of each model in turn, at values that cross lmfit's bounds. */
const CURVES = MODELS.flatMap((model) => {
  const numbers = Object.keys(model.defaults).filter((name) => name !== "form" && name !== "degree");
  const base = Object.fromEntries(numbers.map((name, i) => [name, Number(model.defaults[name]) + 0.1 * i]));
  return numbers.flatMap((name) => [-7.3, 0.37, 24.5].map((value) => ({ model, params: { ...base, [name]: value } })));
});

testWith({ python: "bec" }, "BEC and lmfit, run beside the core, agree with it", async (t) => {
  const frames = FRAMES.map(({ width, height, peak, spot, window }) => ({
    shape: [width, height],
    params: { amplitude: peak, center_offset: spot!.center, covariance: spot!.covariance },
    window,
  }));
  const curves = CURVES.map(({ model, params }) => ({ model: model.className, params, x: X }));
  using folder = scratch({ "cases.json": JSON.stringify({ frames, curves }) });
  const env = { EPICS_CA_AUTO_ADDR_LIST: "NO", EPICS_CA_ADDR_LIST: "127.0.0.1" };
  const output = await runPython("bec", new URL("peers.py", import.meta.url), [folder.join("cases.json")], { env });
  const expected: { frames: number[][]; curves: string[][] } = JSON.parse(output);

  await t.step("on noiseless frames, pixel for pixel", () => {
    FRAMES.forEach((recipe, i) => {
      const frame = [...renderFrame(recipe)];
      assert.equal(frame.length, expected.frames[i].length);
      assert.equal(
        frame.findIndex((value, at) => !(Math.abs(value - expected.frames[i][at]) < 1e-10)),
        -1,
        `frame ${i}`,
      );
    });
  });

  await t.step("on curves whose parameters are out of bounds, wherever lmfit gives a number", () => {
    const wrong = CURVES.flatMap(({ model, params }, i) => {
      const theirs = expected.curves[i].map(Number);
      const ours = X.map(makeCurve(model, params).at);
      const agree = (y: number, j: number) =>
        !Number.isFinite(y) || Math.abs(ours[j] - y) <= 1e-9 * Math.abs(y) + 1e-13;
      return theirs.every(agree) ? [] : [{ model: model.name, params, ours, theirs }];
    });
    assert.deepEqual(wrong, []);
  });
});
