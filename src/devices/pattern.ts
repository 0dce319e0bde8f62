import { defineDevice } from "../kernel/mod.ts";
import { z } from "../spec/mod.ts";

export const pattern = defineDevice({
  type: "pattern",
  description: "A made-up response over x and y, as in ophyd-async's demos. It is a sensor, or a detector's flux.",
  params: z.object({
    formula: z.enum(["sensor", "channel"]).default("sensor")
      .describe("`sensor` is sin(x)^10 + cos(m + xy) cos(x), and `channel` is (sin(x)^n + cos(m + xy) + 2) / 4."),
    channel: z.int().min(0).default(1).describe("The n of `channel`."),
    mode: z.enum(["Low Energy", "High Energy"]).default("Low Energy").describe("Makes m 10 or 100."),
    scale: z.number().default(1).describe("A factor on the value."),
    units: z.string().optional().describe("The value's units."),
  }),
  settings: ["mode"],
  inputs: { x: z.number().default(0), y: z.number().default(0) },
  outputs: { value: z.number().describe("The response here.") },
  units: ({ units }) => ({ value: units }),
  main: "value",
  update({ params: { formula, channel, mode, scale }, inputs: { x, y }, outputs }): void {
    const ripple = Math.cos((mode === "Low Energy" ? 10 : 100) + x * y);
    outputs.value = scale *
      (formula === "sensor" ? Math.sin(x) ** 10 + ripple * Math.cos(x) : (Math.sin(x) ** channel + ripple + 2) / 4);
  },
});
