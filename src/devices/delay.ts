import { defineDevice, sameValue } from "../kernel/mod.ts";
import { positiveDuration, z } from "../spec/mod.ts";

export const delay = defineDevice({
  type: "delay",
  description: "Repeats its input a fixed time later. A feedback loop needs one.",
  params: z.object({
    time: positiveDuration.describe("How much later."),
    initial: z.unknown().default(0).describe("The output until the first value comes through."),
  }),
  inputs: { input: z.unknown() },
  outputs: { output: z.unknown().describe("The input as it was.") },
  delays: true,
  state: ({ initial }) => ({
    output: initial,
    newest: initial,
    queue: [] as { due: number; value: unknown }[],
    head: 0,
  }),
  main: "output",
  update({ params, state, inputs: { input }, outputs, time, wakeAt }): void {
    const { queue } = state;
    while (queue[state.head]?.due <= time) state.output = queue[state.head++].value;
    // Dropping values in bulk keeps a long delay line at constant cost for each.
    if (2 * state.head >= queue.length) state.head -= queue.splice(0, state.head).length;
    if (input !== undefined && !Object.is(input, state.newest) && !sameValue(input, state.newest)) {
      queue.push({ due: Math.max(time + params.time, time * (1 + Number.EPSILON)), value: state.newest = input });
    }
    outputs.output = state.output;
    if (queue.length > 0) wakeAt(queue[state.head].due);
  },
});
