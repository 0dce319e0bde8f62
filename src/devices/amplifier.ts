import { defineDevice } from "../kernel/mod.ts";
import { z } from "../spec/mod.ts";

export const amplifier = defineDevice({
  type: "amplifier",
  description: "Multiplies its input by a gain, and adds an offset.",
  params: z.object({
    gain: z.number().default(1).describe("The factor."),
    offset: z.number().default(0).describe("Added after the gain."),
  }),
  settings: ["gain", "offset"],
  inputs: { input: z.number() },
  outputs: { output: z.number().describe("input × gain + offset.") },
  main: "output",
  update({ params, inputs, outputs }): void {
    outputs.output = inputs.input * params.gain + params.offset;
  },
});
