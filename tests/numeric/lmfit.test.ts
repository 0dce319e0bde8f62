import assert from "node:assert/strict";
import { findModel, makeCurve, MODELS } from "../../src/numeric/mod.ts";
import { corpusPath } from "../support/corpus.ts";
import { testWith } from "../support/needs.ts";

interface Case {
  model: string;
  options: Record<string, number | string>;
  set: string;
  params: Record<string, number>;
  derived: Record<string, number>;
  y: (number | string)[];
}

function reference(): { x: number[]; cases: Case[] } {
  return JSON.parse(Deno.readTextFileSync(corpusPath("bec/lmfit-values.json")));
}

function near(actual: number, expected: number, slack: number): boolean {
  if (!Number.isFinite(expected)) return Object.is(actual, expected);
  return Math.abs(actual - expected) <= 1e-9 * Math.abs(expected) + slack;
}

/** lmfit takes these as 1 + erf or 1 - 1 / (1 + exp), so its tails are good only to the rounding of the peak. */
const CANCELLING = ["StepModel", "RectangleModel", "SkewedGaussianModel", "SkewedVoigtModel"];

testWith({ corpus: true }, "every model and form gives lmfit's values to 1e-9, tails included", () => {
  const { x, cases } = reference();
  const wrong: string[] = [];
  for (const { model, options, set, params, y } of cases) {
    const curve = makeCurve(findModel(model)!, { ...params, ...options });
    const expected = y.map(Number);
    const slack = CANCELLING.includes(model) ? 1e-15 * Math.max(...expected.map(Math.abs)) : 0;
    curve.over(Float64Array.from(x)).forEach((value, i) => {
      assert.equal(curve.at(x[i]), value);
      if (!near(value, expected[i], slack)) wrong.push(`${model} ${set} at ${x[i]}: ${value}, not ${expected[i]}`);
    });
  }
  assert.deepEqual(wrong, []);
  assert.deepEqual(new Set(cases.map(({ model }) => model)), new Set(MODELS.map(({ className }) => className)));
});

testWith({ corpus: true }, "derived parameters are lmfit's to 1e-9", () => {
  for (const { model: className, options, set, params, derived } of reference().cases) {
    const model = findModel(className)!;
    const curve = makeCurve(model, { ...params, ...options });
    assert.deepEqual(model.derived.filter((name) => !(name in params)).sort(), Object.keys(derived).sort());
    for (const [name, expected] of Object.entries(derived)) {
      const value = Number(curve.params[name]);
      assert.ok(near(value, expected, 0), `${className} ${set} ${name}: ${value}, not ${expected}`);
    }
  }
});

testWith({ corpus: true }, "defaults are those that BEC starts each model with", () => {
  for (const model of MODELS) {
    const { params, options } = reference().cases.find((c) => c.model === model.className && c.set === "bec_default")!;
    assert.deepEqual(model.defaults, { ...params, ...options });
  }
});
