import { defineDevice } from "../kernel/mod.ts";
import { duration, fraction, z } from "../spec/mod.ts";

/** Updates in one full travel. */
const STEPS = 50;

const opening = z.union([fraction, z.boolean()], { error: "must be true, false or a number from 0 to 1" });

function approach(position: number, target: number, step: number): number {
  return position < target ? Math.min(position + step, target) : Math.max(position - step, target);
}

export const shutter = defineDevice({
  type: "shutter",
  description: "Passes a fraction of the beam, and takes time to open or close.",
  params: z.object({
    open: opening.default(1).describe("The opening that it is asked for at the start: 0 is closed, 1 is open."),
    initial: z.union([fraction, z.literal("random")], { error: 'must be a number from 0 to 1, or "random"' })
      .optional().describe(
        'The opening that it starts from, or "random". By default it is already where it is asked to be.',
      ),
    travel_time: duration.prefault("500 ms").describe("From closed to open."),
    start_delay: duration.prefault(0).describe("It does not move before this time."),
  }),
  inputs: { flux: z.number().default(1) },
  outputs: { flux: z.number().describe("The flux that passes.") },
  state({ open, initial }, random) {
    const target = Number(open);
    return { target, heading: target, position: initial === "random" ? random.uniform() : initial ?? target };
  },
  signals: {
    target: {
      schema: opening,
      description: "The opening asked for, from 0 to 1.",
      write: ({ state }, target: number | boolean) => void (state.target = Number(target)),
      done: ({ state }) => state.position === state.target,
    },
    position: { schema: fraction, description: "The opening now." },
  },
  main: "position",
  move: "target",
  update({ params: { travel_time, start_delay }, state, inputs, outputs, time, elapsed, wakeIn }): void {
    // The time that has passed was spent on the way to the former target.
    const travelled = Math.max(0, Math.min(elapsed, time - start_delay));
    if (travel_time > 0) state.position = approach(state.position, state.heading, travelled * (1 / travel_time));
    else if (time >= start_delay) state.position = state.target;
    state.heading = state.target;
    outputs.flux = inputs.flux * state.position;
    if (state.position !== state.target) wakeIn(travel_time / STEPS || start_delay - time);
  },
});
