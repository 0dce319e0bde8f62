import { defineDevice } from "../../kernel/mod.ts";
import { z } from "../../spec/mod.ts";
import { exposureParams } from "../detection/exposure.ts";
import { spotParams } from "../detection/frame_models.ts";
import { switchOutputs, switchParams, switchSignals, switchState } from "./switch.ts";

export const slitView = defineDevice({
  type: "slit-view",
  description: "A proxy that has a camera see its light through a moving slit, with edges blurred by 5 pixels.",
  params: z.object({
    width: z.number().min(0).nullish().describe("The gap along x. Without it, x is open."),
    height: z.number().min(0).nullish().describe("The gap along y. Without it, y is open."),
    pixel_size: z.number().positive().default(1).describe("One pixel, in the units of the gaps and the inputs."),
    spot: z.strictObject(spotParams).optional().describe("`center_offset` and `covariance`, in place of the camera's."),
    noise: exposureParams.noise.unwrap().optional().describe("In place of the camera's."),
    ...switchParams,
  }),
  settings: ["width", "height", "pixel_size", "spot", "noise"],
  inputs: { x: z.number().default(0).describe("The slit's centre, from the sensor's."), y: z.number().default(0) },
  outputs: switchOutputs,
  state: switchState,
  signals: switchSignals,
  main: "enabled",
  move: "enabled",
  update({ params: { width, height, pixel_size, spot, noise }, state, inputs, outputs }): void {
    const edges = (middle: number, gap?: number | null): [number, number] | undefined =>
      typeof gap === "number" ? [(middle - gap / 2) / pixel_size, (middle + gap / 2) / pixel_size] : undefined;
    outputs.view = state.enabled && { window: { x: edges(inputs.x, width), y: edges(inputs.y, height) }, spot, noise };
  },
});
