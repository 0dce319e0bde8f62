import { core, exchange, EXCHANGE_LENGTH } from "./core.ts";
import { formulaOf, type Model } from "./models.ts";

export interface Curve {
  /** The defaults, the given values and the derived ones. A value out of lmfit's bounds is shown as given. */
  params: Record<string, number | string>;
  at(x: number): number;
  over(xs: Float64Array): Float64Array;
}

const FORMS: Record<string, core.Form> = {
  linear: core.Form.Linear,
  atan: core.Form.Atan,
  arctan: core.Form.Atan,
  erf: core.Form.Erf,
  logistic: core.Form.Logistic,
  bose: core.Form.Bose,
  maxwell: core.Form.Maxwell,
  fermi: core.Form.Fermi,
};

const DERIVED: Record<string, core.Derived> = {
  fwhm: core.Derived.Fwhm,
  height: core.Derived.Height,
  position: core.Derived.Position,
  midpoint: core.Derived.Midpoint,
  gamma: core.Derived.Gamma,
};

const PARAM_COUNT = core.curve_param_count();

/** Why these parameters, which may be only some of the model's, are not valid. Empty when they are. */
export function checkModelParams(
  model: Model,
  params: Readonly<Record<string, unknown>>,
): { key: string; message: string }[] {
  return Object.entries(params).flatMap(([key, value]) => {
    const message = problemWith(model, key, value);
    return message ? [{ key, message }] : [];
  });
}

function problemWith(model: Model, key: string, value: unknown): string | undefined {
  if (!Object.hasOwn(model.defaults, key) && !model.derived.includes(key)) {
    const settable = [...Object.keys(model.defaults), ...model.derived.filter((name) => name === "gamma")];
    return `${model.name} has no parameter "${key}"; its parameters: ${settable.join(", ")}`;
  }
  const must = (be: string) =>
    `${model.name}'s ${key} must be ${be}, not ${typeof value === "number" ? value : JSON.stringify(value)}`;
  if (key === "form") {
    return model.forms.some((form) => form === value) ? undefined : must(`one of ${model.forms.join(", ")}`);
  }
  if (typeof value !== "number") return must("a number");
  if (key === "degree" && !(Number.isInteger(value) && value >= 0 && value < PARAM_COUNT)) {
    return must(`a whole number from 0 to ${PARAM_COUNT - 1}`);
  }
  const ignored = key !== "gamma" && model.derived.includes(key);
  return ignored || Number.isFinite(value) ? undefined : must("finite");
}

/**
 * The model with the given parameters over its defaults. Throws what `checkModelParams` finds.
 *
 * Given derived values are ignored, except that `gamma` unties a Voigt model's gamma from its sigma. So to change one
 * parameter, merge it into what was given before, not into `curve.params`.
 */
export function makeCurve(model: Model, given: Readonly<Record<string, number | string>>): Curve {
  const problems = checkModelParams(model, given);
  if (problems.length > 0) throw new RangeError(problems.map(({ message }) => message).join("\n"));

  const { shape, order } = formulaOf(model);
  const params = { ...model.defaults, ...given };
  const form = FORMS[params.form ?? "linear"];
  const used = "degree" in params ? Number(params.degree) + 1 : order.length;
  const values = new Float64Array(PARAM_COUNT);
  for (let i = 0; i < used; i++) values[i] = Number(params[order[i]]);

  for (const name of model.derived) {
    if (name === "gamma" && name in given) continue;
    load(values);
    const value = params[name] = core.curve_derived(shape, DERIVED[name]);
    if (order.includes(name)) values[order.indexOf(name)] = value;
  }

  return {
    params,
    at(x) {
      load(values);
      return core.curve_at(shape, form, x);
    },
    over(xs) {
      const ys = new Float64Array(xs.length);
      const room = EXCHANGE_LENGTH - PARAM_COUNT;
      load(values);
      for (let done = 0; done < xs.length; done += room) {
        const part = xs.subarray(done, done + room);
        exchange().set(part, PARAM_COUNT);
        core.curve_over(shape, form, part.length);
        ys.set(exchange().subarray(PARAM_COUNT, PARAM_COUNT + part.length), done);
      }
      return ys;
    },
  };
}

function load(values: Float64Array): void {
  const target = exchange();
  for (let i = 0; i < PARAM_COUNT; i++) target[i] = values[i];
}
