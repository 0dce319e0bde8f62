import { defineDevice } from "../kernel/mod.ts";
import { findModel, makeCurve } from "../numeric/mod.ts";
import { z } from "../spec/mod.ts";

const FWHM_PER_SIGMA = 2 * Math.sqrt(2 * Math.LN2);

/** The share of a centred Gaussian beam that falls in a gap. */
function passed(gap: number, center: number, sigma: number): number {
  // The erf step is the normal distribution function when its width is sigma √2.
  const below = makeCurve(findModel("step")!, { form: "erf", amplitude: 1, sigma: sigma * Math.SQRT2 });
  return gap > 0 ? below.at(center + gap / 2) - below.at(center - gap / 2) : 0;
}

const gap = z.number().min(0);
const driven = z.number().optional().describe("Takes the place of the setting, so that a motor can drive it.");

export const slits = defineDevice({
  type: "slits",
  description: "A rectangular opening in a Gaussian beam.",
  params: z.object({
    width: gap.default(1).describe("The horizontal gap."),
    height: gap.default(1).describe("The vertical gap."),
    x: z.number().default(0).describe("The opening's centre, from the beam's."),
    y: z.number().default(0).describe("The same, vertically."),
    beam_sigma: z.tuple([z.number().positive(), z.number().positive()]).default([0.5, 0.5])
      .describe("The beam's standard deviations, as [x, y]."),
    units: z.string().default("mm").describe("The unit of all lengths."),
  }),
  settings: ["width", "height", "x", "y"],
  inputs: { flux: z.number().default(1), width: driven, height: driven, x: driven, y: driven },
  outputs: {
    flux: z.number().describe("The flux that passes."),
    transmission: z.number().describe("The share that passes."),
    size: z.number().describe("The beam's width behind the slits, averaged over x and y."),
  },
  units: ({ units }) => ({ width: units, height: units, x: units, y: units, size: units }),
  main: "transmission",
  update({ params, inputs, outputs }): void {
    const { width = params.width, height = params.height, x = params.x, y = params.y } = inputs;
    const [sigmaX, sigmaY] = params.beam_sigma;
    outputs.transmission = passed(width, x, sigmaX) * passed(height, y, sigmaY);
    outputs.flux = inputs.flux * outputs.transmission;
    outputs.size = Math.max(0, Math.min(width, FWHM_PER_SIGMA * sigmaX) + Math.min(height, FWHM_PER_SIGMA * sigmaY)) /
      2;
  },
});
