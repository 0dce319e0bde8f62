import { defineDevice } from "../../kernel/mod.ts";
import { positiveDuration, z } from "../../spec/mod.ts";

export const counter = defineDevice({
  type: "counter",
  description: "Counts its own updates: one every period, and one for each change of an input.",
  params: z.object({ period: positiveDuration.prefault("1 s").describe("The time between two counts.") }),
  anyInputs: true,
  outputs: { value: z.int().describe("The count; 1 at time 0.") },
  state: () => ({ count: 0 }),
  main: "value",
  update({ params, state, outputs, wakeIn }): void {
    outputs.value = ++state.count;
    wakeIn(params.period);
  },
});
