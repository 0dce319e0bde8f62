import assert from "node:assert/strict";
import { checkModelParams, type Curve, findModel, makeCurve, MODELS, renderFrame } from "../../src/numeric/mod.ts";
import { flat } from "./recipes.ts";

function curve(name: string, params: Record<string, number | string> = {}): Curve {
  return makeCurve(findModel(name)!, params);
}

function assertClose(actual: number | string, expected: number, tolerance = 1e-12): void {
  assert.ok(Math.abs(Number(actual) / expected - 1) < tolerance, `${actual}, not ${expected}`);
}

Deno.test("there are 30 models, found by name or by lmfit's class name in any case", () => {
  assert.equal(new Set(MODELS.map(({ name }) => name)).size, 30);
  for (const name of ["split_lorentzian", "SplitLorentzianModel", "splitlorentzianmodel", "Split_Lorentzian"]) {
    assert.equal(findModel(name)?.className, "SplitLorentzianModel");
  }
  assert.deepEqual(["StudentsTModel", "Pearson7Model"].map((name) => findModel(name)?.name), [
    "students_t",
    "pearson7",
  ]);
  assert.equal(findModel("gauss"), undefined);
});

Deno.test("a peak's amplitude is its area", () => {
  const xs = new Float64Array(40_001).map((_, i) => (i - 20_000) / 100);
  const peaks: Parameters<typeof curve>[] = [
    ["gaussian", { sigma: 2 }],
    ["skewed_gaussian", { gamma: 3 }],
    ["exponential_gaussian", { gamma: 0.5 }],
    ["exponential_gaussian", { gamma: 20, sigma: 3 }],
    ["pearson4", { expon: 5, skew: -3 }],
    ["pearson7", { expon: 4 }],
    ["students_t", { sigma: 9 }],
    ["lognormal", { center: 1, sigma: 0.3 }],
    ["voigt", { gamma: 0 }],
  ];
  for (const peak of peaks) assertClose(curve(...peak).over(xs).reduce((sum, y) => sum + y) / 100, 100, 1e-9);
});

Deno.test("tails that lmfit loses to cancellation keep their digits", () => {
  assertClose(curve("step", { form: "logistic" }).at(-50), 100 * Math.exp(-50));
  assertClose(curve("step", { form: "atan" }).at(-1e20), 100 / Math.PI / 1e20);
  assertClose(curve("rectangle", { form: "logistic" }).at(51), 100 * (Math.exp(-50) - Math.exp(-51)));
});

Deno.test("params hold the defaults, the given values and current derived ones", () => {
  const { params } = curve("lorentzian", { sigma: 4, fwhm: 99 });
  assert.deepEqual(params, { amplitude: 100, center: 0, sigma: 4, fwhm: 8, height: 0.3183099 * 25 });
});

Deno.test("a Voigt model's gamma follows sigma unless it is given", () => {
  for (const name of ["voigt", "skewed_voigt"]) {
    assert.equal(curve(name, { sigma: 3 }).params.gamma, 3);
    assert.equal(curve(name, { sigma: 3, gamma: 0 }).params.gamma, 0);
    assertClose(curve(name, { sigma: 3, gamma: 0 }).at(2), curve("gaussian", { sigma: 3 }).at(2));
  }
});

Deno.test("a polynomial leaves out the coefficients above its degree, and a constant ignores x", () => {
  assert.equal(curve("polynomial", { degree: 2, c1: 3, c5: 9 }).at(2), 1 + 6 + 4);
  assert.deepEqual([NaN, Infinity].map(curve("constant").at), [100, 100]);
});

Deno.test("curves do not disturb each other, and outlive the growth of the core's memory", () => {
  const [line, parabola] = [curve("linear", { slope: 2 }), curve("quadratic", { a: 1, c: 0 })];
  assert.deepEqual([line.at(3), parabola.at(3)], [6, 9]);
  renderFrame(flat(2_000_000, 1));
  const xs = new Float64Array(5000).map((_, i) => i);
  assert.deepEqual([line.at(4), parabola.over(xs)], [8, xs.map((x) => x * x)]);
});

Deno.test("every fault in a model's parameters is reported, with what would be valid", () => {
  const faults = checkModelParams(findModel("step")!, {
    centre: 1,
    sigma: "1e3",
    form: "cubic",
    amplitude: NaN,
    center: 2,
  });
  assert.deepEqual(faults, [
    { key: "centre", message: `step has no parameter "centre"; its parameters: amplitude, center, sigma, form` },
    { key: "sigma", message: `step's sigma must be a number, not "1e3"` },
    { key: "form", message: `step's form must be one of linear, atan, arctan, erf, logistic, not "cubic"` },
    { key: "amplitude", message: "step's amplitude must be finite, not NaN" },
  ]);
  assert.match(checkModelParams(findModel("polynomial")!, { degree: 8 })[0].message, /from 0 to 7/);
  assert.match(checkModelParams(findModel("voigt")!, { toString: 1 })[0].message, /sigma, gamma$/);
  assert.throws(() => curve("gaussian", { form: "erf" }), /no parameter "form"/);
});

Deno.test("a curve's own params are valid for its model", () => {
  for (const model of MODELS) assert.deepEqual(checkModelParams(model, makeCurve(model, {}).params), []);
});
