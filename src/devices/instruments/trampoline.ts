import { defineDevice } from "../../kernel/mod.ts";
import { positiveDuration, z } from "../../spec/mod.ts";

export const trampoline = defineDevice({
  type: "trampoline",
  description: "Wakes every period, and does nothing else.",
  params: z.object({ period: positiveDuration.prefault("1 s").describe("The time between two updates.") }),
  anyInputs: true,
  update: ({ params, wakeIn }) => wakeIn(params.period),
});
