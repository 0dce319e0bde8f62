import { defineDevice } from "../../kernel/mod.ts";
import { z } from "../../spec/mod.ts";

export const femto = defineDevice({
  type: "femto",
  description: "A Femto current amplifier. Without an input it keeps its last current.",
  params: z.object({
    gain: z.number().default(2.5).describe("The factor."),
    initial_current: z.number().default(0).describe("The output until the first input."),
  }),
  settings: ["gain"],
  inputs: { input: z.union([z.number(), z.null()]).optional() },
  outputs: { current: z.number().describe("input × gain.") },
  state: ({ initial_current }) => ({ current: initial_current }),
  main: "current",
  update({ params, state, inputs: { input = null }, outputs }): void {
    if (input !== null && typeof input !== "number") throw new Error("its input must be a number");
    if (input !== null) state.current = input * params.gain;
    outputs.current = state.current;
  },
});
