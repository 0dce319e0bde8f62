import { defineDevice } from "../../kernel/mod.ts";
import { NS_PER_SECOND, z } from "../../spec/mod.ts";

export const pneumatic = defineDevice({
  type: "pneumatic",
  description: "An actuator that is in or out, such as a filter's.",
  params: z.object({
    speed: z.number().positive().default(2.5).describe("Strokes a second."),
    inserted: z.boolean().default(false).describe("Whether it starts in."),
  }),
  settings: ["speed"],
  outputs: { output: z.boolean().describe("True while it is in.") },
  state: ({ inserted }) => ({ target: inserted, inserted, arrivesAt: 0 }),
  signals: {
    target: {
      schema: z.boolean(),
      description: "True to move it in, and false to move it out.",
      write({ params, state, time }, target: boolean): void {
        if (target !== state.target) state.arrivesAt = time + Math.round(NS_PER_SECOND / params.speed);
        state.target = target;
      },
      done: ({ state }) => state.inserted === state.target,
    },
  },
  main: "output",
  move: "target",
  update({ state, outputs, time, wakeAt }): void {
    if (time >= state.arrivesAt) state.inserted = state.target;
    outputs.output = state.inserted;
    wakeAt(state.inserted === state.target ? Infinity : state.arrivesAt);
  },
});
