import { defineDevice } from "../kernel/mod.ts";
import { duration, NS_PER_SECOND, positiveDuration, z } from "../spec/mod.ts";

export const pulser = defineDevice({
  type: "pulser",
  description: "Sends trigger pulses or gates to detectors, by time or as a motor passes positions.",
  params: z.object({
    count: z.int().min(0).default(0).describe("Pulses after each start; 0 for no end."),
    width: positiveDuration.prefault("1 ms").describe("How long each stays high."),
    period: positiveDuration.prefault("1 s").describe("By time: from one to the next."),
    delay: duration.prefault(0).describe("By time: from the start to the first."),
    from: z.number().optional().describe("By position: that of the first pulse. Wire `position` and `speed`."),
    step: z.number().refine((step) => step !== 0, "must not be 0").default(1).describe(
      "By position: to the next, with its sign.",
    ),
    running: z.boolean().default(false).describe("Starts at time 0."),
  }).refine(({ from, width, period }) => from !== undefined || width < period, {
    path: ["width"],
    error: "must be below the period",
  }),
  settings: ["count", "width", "period", "delay", "from", "step"],
  inputs: { position: z.number().default(0), speed: z.number().default(0) },
  outputs: { gate: z.boolean().describe("High during a pulse.") },
  state: ({ running }) => ({ running, startedAt: 0, sent: 0, lowAt: 0, seen: { position: NaN, speed: 0, time: 0 } }),
  signals: {
    running: {
      schema: z.boolean(),
      description: "True starts a series, and the write ends with it.",
      write: ({ state, time }, running: boolean) =>
        void Object.assign(state, { running }, running && { startedAt: time, sent: 0 }),
      done: ({ state }) => !state.running,
    },
    sent: { schema: z.int(), description: "Pulses since the start." },
  },
  main: "sent",
  update(
    { params: { count, width, period, delay, from, step }, state, inputs: { position, speed }, outputs, time, wakeAt },
  ): void {
    if (position !== state.seen.position || speed !== state.seen.speed) state.seen = { position, speed, time };
    const nextAt = (): number => {
      if (!state.running || count > 0 && state.sent >= count) return Infinity;
      if (from === undefined) return state.startedAt + delay + state.sent * period;
      // Between a motor's updates, its speed tells when it gets there.
      const ahead = (from + state.sent * step - position) * Math.sign(step);
      return ahead <= 0
        ? time
        : state.seen.time + Math.round(ahead / Math.max(0, speed * Math.sign(step)) * NS_PER_SECOND);
    };
    const due = nextAt();
    if (from === undefined && state.sent > 0 && due < Infinity && (due < time || due > time + period)) {
      // The settings have changed in mid-series. It goes on from the latest pulse, with neither a burst nor a gap.
      state.startedAt += Math.max(time, Math.min(time, state.lowAt - width) + period) - due;
    }
    if (nextAt() <= time) {
      state.sent++;
      state.lowAt = time + width;
    }
    outputs.gate = state.running && time < state.lowAt;
    if (!outputs.gate && count > 0 && state.sent >= count) state.running = false;
    wakeAt(Math.min(Math.max(nextAt(), time + 1), outputs.gate ? state.lowAt : Infinity));
  },
});
