import { defineDevice } from "../kernel/mod.ts";
import { addNoise, castValue, DATA_TYPES, findModel, interpolate, pointsOf } from "../numeric/mod.ts";
import { numberTable, z } from "../spec/mod.ts";
import { curveModels, curveOf } from "./detection/curve_models.ts";
import {
  expose,
  exposureInputs,
  exposureParams,
  exposureSettings,
  exposureSignals,
  idleExposure,
  noiseOf,
  steadyDose,
} from "./detection/exposure.ts";
import { checkModel, modelSignals } from "./detection/model_signals.ts";

/** BEC's reading of a model: toward zero, with the ends of a 32-bit integer for the infinities. */
function truncated(value: number): number {
  return Number.isFinite(value) ? Math.trunc(value) : Math.sign(value || 0) * 2147483647;
}

export const monitor = defineDevice({
  type: "monitor",
  description: "A point detector, such as a diode. It counts flux × model(x) over its exposure.",
  params: z.object({
    model: z.string().optional().describe("The response as a curve over the input x. Without one it is 1."),
    params: z.record(z.string(), z.unknown()).default({}).describe("The model's parameters."),
    curve: numberTable(1).optional().describe(
      "A measured response over x, linear between its rows. It multiplies the model.",
    ),
    ...exposureParams,
    truncate: z.boolean().default(false).describe("Drops the fraction of the mean before the noise is added."),
    dtype: z.enum(DATA_TYPES).default("float64").describe("The type of the counts. Integers saturate."),
    precision: z.int().min(0).max(17).default(3).describe("Decimal places to show."),
  }).check(checkModel(curveModels)),
  settings: exposureSettings,
  inputs: { x: z.number().default(0), flux: z.number().default(1), ...exposureInputs },
  outputs: { counts: z.number(), captured: z.int(), rate: z.number().describe("flux × model(x) now, without noise.") },
  state: () => ({ ...idleExposure(), counts: null as number | null }),
  signals: {
    counts: {
      schema: z.number(),
      description: "The latest exposure's counts. Without `integrate` they follow the inputs.",
      dtype: ({ dtype }) => dtype,
    },
    ...exposureSignals,
    ...modelSignals(curveModels),
  },
  units: ({ integrate }) => ({ counts: "counts", rate: integrate ? "counts/s" : "counts" }),
  main: "counts",
  trigger: "trigger",
  doubt: ({ model, curve }, wired) =>
    !wired.includes("x") && (curve || model && findModel(model)!.name !== "constant")
      ? 'has no wire to its input "x", so it stays at one point of its curve'
      : undefined,
  update(monitor): void {
    const { params, state, inputs, outputs, random } = monitor;
    const measured = params.curve ? interpolate(pointsOf(params.curve[0].values, params.curve[1].values), inputs.x) : 1;
    const rate = outputs.rate = inputs.flux * measured * (curveOf(params)?.at(inputs.x) ?? 1);
    let dose = expose(monitor, rate);
    // It starts with a reading, as if it had been counting before time 0.
    if (!params.integrate || state.counts === null) dose ??= steadyDose(params, rate);
    if (dose !== undefined) {
      const mean = params.truncate ? truncated(dose) : dose;
      state.counts = castValue(params.dtype, addNoise(noiseOf(params), random.key, random.reserve(), mean));
    }
    outputs.counts = state.counts!;
    outputs.captured = state.captured;
  },
});
