import { defineDevice } from "../kernel/mod.ts";
import { DATA_TYPES } from "../numeric/mod.ts";
import { frame } from "../signals/mod.ts";
import { z } from "../spec/mod.ts";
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

export const waveform = defineDevice({
  type: "waveform",
  description: "A detector with a row of channels, such as a spectrometer. Channel n counts flux × model(n).",
  params: z.object({
    length: z.int().min(1).max(2 ** 24).default(1000).describe("The number of channels."),
    model: z.string().default("constant").describe("The response as a curve over the channel's number, from 0."),
    params: z.record(z.string(), z.unknown()).default({}).describe("The model's parameters."),
    amplitude_is_peak: z.boolean().default(false).describe("Scales the curve so that its maximum is `amplitude`."),
    ...exposureParams,
    dtype: z.enum(DATA_TYPES).default("uint32").describe("The type of the counts. Integers saturate."),
  }).check(checkModel(curveModels)),
  settings: ["length", ...exposureSettings],
  inputs: { flux: z.number().default(1), ...exposureInputs },
  outputs: {
    data: frame.describe("The latest exposure. Without `integrate` it follows the input and the model."),
    captured: z.int(),
  },
  state: () => ({ ...idleExposure(), channels: 0 }),
  signals: { ...exposureSignals, ...modelSignals(curveModels) },
  units: () => ({ data: "counts" }),
  main: "data",
  trigger: "trigger",
  update(waveform): void {
    const { params, state, inputs, outputs, random } = waveform;
    let scale = expose(waveform, inputs.flux);
    // It starts with a reading, as if it had been counting before time 0.
    if (!params.integrate || state.channels !== params.length) scale ??= steadyDose(params, inputs.flux);
    outputs.captured = state.captured;
    if (scale === undefined) return;
    const { amplitude } = curveOf(params)!.params;
    outputs.data = {
      shape: [state.channels = params.length],
      dtype: params.dtype,
      curve: {
        model: params.model,
        params: params.params as Record<string, number | string>,
        height: params.amplitude_is_peak ? amplitude as number | undefined : undefined,
        scale,
        noise: noiseOf(params),
        key: random.key,
        draw: random.reserve(),
      },
    };
  },
});
