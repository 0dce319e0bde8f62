import { checkModelParams, type Curve, findModel, makeCurve, MODELS } from "../../numeric/mod.ts";
import { nearest, suggest } from "../../spec/mod.ts";
import type { ModelFamily } from "./model_signals.ts";

type Choice = Parameters<ModelFamily["faults"]>[0];

const curves = new WeakMap<Choice, Curve>();

/** The curve of a checked choice, kept for as long as those parameters are. */
export function curveOf(choice: Choice): Curve | undefined {
  if (choice.model === undefined) return undefined;
  let curve = curves.get(choice);
  if (!curve) curves.set(choice, curve = makeCurve(findModel(choice.model)!, choice.params as Curve["params"]));
  return curve;
}

/** The curves of lmfit, as functions of one input. */
export const curveModels: ModelFamily = {
  names: () => MODELS.map(({ name }) => name),
  faults({ model: name, params }) {
    if (name === undefined) {
      return Object.keys(params).length > 0 ? [{ path: ["params"], message: "there is no model to take them" }] : [];
    }
    const model = findModel(name);
    if (model) {
      return checkModelParams(model, params).map(({ key, message }) => {
        const meant = Object.hasOwn(model.defaults, key) ? undefined : nearest(key, Object.keys(model.defaults));
        return { path: ["params", key], message: meant ? `${message}. Did you mean "${meant}"?` : message };
      });
    }
    const names = /Model$/i.test(name) ? MODELS.map(({ className }) => className) : this.names();
    return [{
      path: ["model"],
      message: `there is no model "${name}". ${suggest(name, names, "Models", { most: 99 })}`,
    }];
  },
  fullParams: (choice) => curveOf(choice)?.params ?? {},
};
