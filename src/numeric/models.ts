/** The lmfit models that BEC offers, with BEC's defaults. The formulas are in `wasm/src/curve/`. */

import { core } from "./core.ts";

export interface Model {
  /** In snake case: "split_lorentzian". */
  name: string;
  /** lmfit's class: "SplitLorentzianModel". */
  className: string;
  /** Every parameter that can be set, with `form` or `degree` where lmfit has them. */
  defaults: Readonly<Record<string, number | string>>;
  /** Parameters that follow from the others. */
  derived: readonly string[];
  /** The values that `form` can take; empty for a model without one. */
  forms: readonly string[];
}

/** How a model is handed to the core. */
interface Formula {
  shape: core.Shape;
  /** The parameters, in the order that the shape takes them. */
  order: readonly string[];
}

const { Shape } = core;
const formulas = new Map<string, Formula>();

function model(
  title: string,
  shape: core.Shape,
  defaults: Model["defaults"],
  derived: readonly string[] = [],
  { forms = [], order }: { forms?: readonly string[]; order?: readonly string[] } = {},
): Model {
  const name = title.replace(/(?<=.)[A-Z]/g, "_$&").toLowerCase();
  formulas.set(name, { shape, order: order ?? Object.keys(defaults).filter((key) => key !== "form") });
  return { name, className: `${title}Model`, defaults, derived, forms };
}

const PEAK = { amplitude: 100, center: 0, sigma: 1 };
const SIZE = ["fwhm", "height"];
const THERMAL = { amplitude: 100, center: 0, kt: 1 };
const EDGES = { forms: ["linear", "atan", "arctan", "erf", "logistic"] };
const COEFFICIENTS = { c0: 1, c1: 1, c2: 1, c3: 1, c4: 1, c5: 1, c6: 1, c7: 1 };

export const MODELS: readonly Model[] = [
  model("Constant", Shape.Polynomial, { c: 100 }),
  model("Linear", Shape.Polynomial, { slope: 1, intercept: 0 }, [], { order: ["intercept", "slope"] }),
  model("Quadratic", Shape.Polynomial, { a: 0, b: 0, c: 100 }, [], { order: ["c", "b", "a"] }),
  model("Parabolic", Shape.Polynomial, { a: 0, b: 0, c: 100 }, [], { order: ["c", "b", "a"] }),
  model("Polynomial", Shape.Polynomial, { ...COEFFICIENTS, degree: 7 }, [], { order: Object.keys(COEFFICIENTS) }),
  model("Exponential", Shape.Exponential, { amplitude: 100, decay: 1 }),
  model("PowerLaw", Shape.PowerLaw, { amplitude: 100, exponent: 1 }),
  model("Sine", Shape.Sine, { amplitude: 100, frequency: 1, shift: 0 }),
  model("Gaussian", Shape.Gaussian, PEAK, SIZE),
  model("Lorentzian", Shape.Lorentzian, PEAK, SIZE),
  model("SplitLorentzian", Shape.SplitLorentzian, { ...PEAK, sigma_r: 1 }, SIZE),
  model("Voigt", Shape.Voigt, PEAK, ["gamma", ...SIZE], { order: [...Object.keys(PEAK), "gamma"] }),
  model("PseudoVoigt", Shape.PseudoVoigt, { ...PEAK, fraction: 0.5 }, SIZE),
  model("SkewedGaussian", Shape.SkewedGaussian, { ...PEAK, gamma: 0 }),
  model("SkewedVoigt", Shape.SkewedVoigt, { ...PEAK, skew: 0 }, ["gamma"], {
    order: [...Object.keys(PEAK), "gamma", "skew"],
  }),
  model("ExponentialGaussian", Shape.ExponentialGaussian, { ...PEAK, gamma: 1 }),
  model("Moffat", Shape.Moffat, { ...PEAK, beta: 1 }, SIZE),
  model("Pearson7", Shape.Pearson7, { ...PEAK, expon: 1.5 }, SIZE),
  model("Pearson4", Shape.Pearson4, { ...PEAK, expon: 1.5, skew: 0 }, [...SIZE, "position"]),
  model("StudentsT", Shape.StudentsT, PEAK, SIZE),
  model("BreitWigner", Shape.BreitWigner, { ...PEAK, q: 1 }),
  model("Lognormal", Shape.Lognormal, PEAK, SIZE),
  model("DampedOscillator", Shape.DampedOscillator, PEAK, ["height"]),
  model("DampedHarmonicOscillator", Shape.DampedHarmonicOscillator, { ...PEAK, gamma: 1 }, SIZE),
  model("Doniach", Shape.Doniach, { ...PEAK, gamma: 0 }, ["height"]),
  model("Step", Shape.Step, { ...PEAK, form: "linear" }, [], EDGES),
  model(
    "Rectangle",
    Shape.Rectangle,
    { amplitude: 100, center1: 0, sigma1: 1, center2: 1, sigma2: 1, form: "linear" },
    ["midpoint"],
    EDGES,
  ),
  model("ThermalDistribution", Shape.ThermalDistribution, { ...THERMAL, form: "bose" }, [], {
    forms: ["bose", "maxwell", "fermi"],
  }),
  model("Bose", Shape.Bose, THERMAL),
  model("Fermi", Shape.Fermi, THERMAL),
];

/** Finds a model by its name or its lmfit class name, in any case. */
export function findModel(name: string): Model | undefined {
  const wanted = name.toLowerCase();
  return MODELS.find((model) => model.name === wanted || model.className.toLowerCase() === wanted);
}

export function formulaOf(model: Model): Formula {
  const formula = formulas.get(model.name);
  if (!formula) throw new RangeError(`no model is called "${model.name}"`);
  return formula;
}
