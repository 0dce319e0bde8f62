import { defineDevice } from "../../kernel/mod.ts";
import { z } from "../../spec/mod.ts";

export const divisible = defineDevice({
  type: "divisible",
  description: "Tells whether its input is a multiple of a number.",
  params: z.object({ by: z.number().refine((by) => by !== 0, "must be other than 0").describe("The divisor.") }),
  inputs: { input: z.number() },
  outputs: { output: z.boolean().describe("True for a multiple.") },
  main: "output",
  update({ params, inputs, outputs }): void {
    outputs.output = inputs.input % params.by === 0;
  },
});
