import { defineDevice } from "../kernel/mod.ts";
import { duration, positiveDuration, z } from "../spec/mod.ts";

export const ramp = defineDevice({
  type: "ramp",
  description: "Once started, waits and then goes evenly from one value to another.",
  params: z.object({
    from: z.number().default(0).describe("The value as the ramp begins."),
    to: z.number().default(1).describe("The value at its end."),
    delay: duration.prefault(0).describe("From the start to the ramp's beginning."),
    duration: duration.prefault("1 s").describe("From its beginning to its end."),
    update_period: positiveDuration.prefault("100 ms").describe("How often it sends its value on the way."),
  }),
  settings: ["from", "to", "delay", "duration"],
  outputs: { value: z.number() },
  state: ({ from }: { from: number }) => ({ value: from, beginsAt: null as number | null }),
  signals: {
    start: {
      schema: z.union([z.boolean(), z.literal([0, 1])], { error: "must be true or false" }),
      description: "True starts the ramp afresh, and false stops it where it is. It reads true until the end.",
      read: ({ state }) => state.beginsAt !== null,
      write: ({ params, state, time }, start: boolean | number) =>
        void (state.beginsAt = start ? time + params.delay : null),
      done: ({ state }) => state.beginsAt === null,
    },
  },
  main: "value",
  update({ params: { from, to, duration, update_period }, state, outputs, time, wakeAt, wakeIn }): void {
    const passed = time - (state.beginsAt ?? 0);
    if (state.beginsAt === null) {
      wakeAt(Infinity);
    } else if (passed < 0) {
      wakeAt(state.beginsAt);
    } else if (passed < duration) {
      state.value = from + (to - from) * passed / duration;
      wakeIn(Math.min(update_period, duration - passed));
    } else {
      state.value = to;
      state.beginsAt = null;
    }
    outputs.value = state.value;
  },
});
