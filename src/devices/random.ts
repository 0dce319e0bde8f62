import { defineDevice } from "../kernel/mod.ts";
import { positiveDuration, z } from "../spec/mod.ts";

export const random = defineDevice({
  type: "random",
  description: "Sends a new uniform random number every period.",
  params: z.object({
    min: z.number().default(0).describe("The lowest value."),
    max: z.number().default(1).describe("The highest value."),
    integer: z.boolean().default(false).describe("Whole numbers only, both ends included."),
    period: positiveDuration.prefault("1 s").describe("The time between two values."),
  }).refine(({ min, max }) => min <= max, { path: ["max"], error: "must not be below min" }),
  settings: ["min", "max", "period"],
  outputs: { output: z.number().describe("The latest value.") },
  main: "output",
  update({ params: { min, max, integer, period }, outputs, random, wakeIn }): void {
    const draw = random.uniform();
    outputs.output = integer ? Math.floor(min + draw * (max - min + 1)) : min + draw * (max - min);
    wakeIn(period);
  },
});
