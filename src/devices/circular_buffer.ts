import { defineDevice } from "../kernel/mod.ts";
import { z } from "../spec/mod.ts";

const count = z.int().min(0).max(100_000);

export const circularBuffer = defineDevice({
  type: "circular-buffer",
  description: "Stands in for a detector that never stops: a trigger passes on some of its exposures.",
  params: z.object({
    before: count.default(0).describe("Exposures from before the trigger, which it keeps at hand."),
    exposures: count.min(1).default(1).describe("How many a trigger passes on, those from before included."),
  }).refine(({ before, exposures }) => before <= exposures, { path: ["before"], error: "must not be above exposures" }),
  settings: ["before", "exposures"],
  inputs: {
    input: z.unknown().refine((value) => value !== undefined).describe("The detector's reading."),
    captured: z.number().describe("The detector's count of exposures, which tells a new one from the last."),
  },
  outputs: {
    value: z.unknown().describe("The latest that it passed on."),
    captured: z.number().describe("How many it has passed on."),
  },
  state: () => ({ kept: [] as unknown[], seen: 0, left: 0, captured: 0, value: null as unknown }),
  signals: {
    trigger: {
      schema: z.literal(true),
      description: "Passes on its exposures, and ends with the last.",
      read: () => false,
      write: ({ state, params }) => void (state.left ||= params.exposures),
      done: ({ state }) => state.left === 0,
    },
    acquire: {
      schema: z.boolean(),
      description: "Whether it is passing exposures on.",
      read: ({ state }) => state.left > 0,
      write: ({ state, params }, on: boolean) => void (state.left = on ? state.left || params.exposures : 0),
    },
  },
  main: "value",
  trigger: "trigger",
  update({ params, state, inputs, outputs, wakeIn }): void {
    if (inputs.captured !== state.seen) state.kept.push(inputs.input);
    state.seen = inputs.captured;
    if (state.left > 0 && state.kept.length > 0) {
      state.value = state.kept.shift();
      state.captured++;
      // One in each update, so that every one can be seen from outside.
      if (--state.left > 0 && state.kept.length > 0) wakeIn(0);
    }
    if (state.left === 0) state.kept.splice(0, Math.max(0, state.kept.length - params.before));
    outputs.value = state.value ?? inputs.input;
    outputs.captured = state.captured;
  },
});
