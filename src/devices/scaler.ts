import { defineDevice, type Ports } from "../kernel/mod.ts";
import { duration, NS_PER_SECOND, positiveDuration, z } from "../spec/mod.ts";

const rate = z.number().default(0).describe("Counts a second.");
const counts = z.int().describe("The whole part of rate × elapsed time.");

const numbered = (channels: number, word: string, schema: z.ZodType): Ports =>
  Object.fromEntries(Array.from({ length: channels }, (_, before) => [`${word}${before + 1}`, schema]));

export const scaler = defineDevice({
  type: "scaler",
  description: "Counts several rates for a preset time, without noise, and shows the counts as they grow.",
  params: z.object({
    channels: z.int().min(1).max(1024).default(1).describe("Each has an input rateN and an output countsN."),
    exposure: duration.prefault("100 ms").describe("How long it counts after a trigger."),
    update_period: positiveDuration.prefault("100 ms").describe("How often it sends its counts on the way."),
  }),
  settings: ["exposure"],
  inputs: ({ channels }) => numbered(channels, "rate", rate),
  outputs: ({ channels }) => numbered(channels, "counts", counts),
  state: () => ({ acquiring: false, startedAt: 0, dueAt: 0, counts: [] as number[] }),
  signals: {
    trigger: {
      schema: z.literal(true),
      description: "Counts from zero, and ends with the exposure.",
      read: () => false,
      write: ({ state, time }) => void Object.assign(state, { acquiring: true, startedAt: time, dueAt: time }),
      done: ({ state }) => !state.acquiring,
    },
    reset: {
      schema: z.literal(true),
      description: "Sets the counts to zero.",
      read: () => false,
      write: ({ state }) => void (state.counts = []),
    },
    acquiring: { schema: z.boolean(), description: "Whether it is counting." },
  },
  main: "counts1",
  readings: ({ channels }) => Object.keys(numbered(channels, "counts", counts)).slice(1),
  trigger: "trigger",
  update({ params, state, inputs, outputs, time, wakeAt }): void {
    if (state.acquiring && time >= state.dueAt) {
      const elapsed = Math.min(time - state.startedAt, params.exposure);
      state.counts = Object.values(inputs).map((rate) => Math.floor(Number(rate) * (elapsed / NS_PER_SECOND)));
      state.acquiring = elapsed < params.exposure;
      state.dueAt = Math.min(time + params.update_period, state.startedAt + params.exposure);
      if (state.acquiring) wakeAt(state.dueAt);
    }
    for (let index = 0; index < params.channels; index++) outputs[`counts${index + 1}`] = state.counts[index] ?? 0;
  },
});
