import { defineDevice } from "../../../kernel/mod.ts";
import { z } from "../../../spec/mod.ts";
import { FULL, LOW, period, SECONDS_PER_NS } from "./ring.ts";

const number = z.number();

export const synchrotronTopUp = defineDevice({
  type: "synchrotron-top-up",
  description: "Estimates, from how the ring's current changes, when the next top-up starts and ends.",
  params: z.object({
    countdown: number.default(600).describe("Seconds to its start, until the current first changes."),
    end_countdown: number.default(620).describe("Seconds to its end, likewise."),
    period,
  }),
  inputs: { current: number },
  outputs: { countdown: number, end_countdown: number },
  state: ({ countdown, end_countdown }) => ({ countdown, end_countdown, current: FULL, changedAt: 0 }),
  signals: {
    countdown: { schema: number, description: "Until the top-up starts.", writable: true },
    end_countdown: { schema: number, description: "Until it ends.", writable: true },
  },
  units: () => ({ countdown: "s", end_countdown: "s" }),
  main: "countdown",
  update({ params, state, inputs: { current }, outputs, time, wakeIn }): void {
    const change = current - state.current;
    if (change !== 0) {
      const seconds = (time - state.changedAt || params.period) * SECONDS_PER_NS;
      state.countdown = change > 0 ? 0 : Math.abs((current - LOW) / change) * seconds;
      state.end_countdown = change > 0 ? Math.abs((FULL - current) / change) * seconds : state.countdown + 1;
      state.current = current;
      state.changedAt = time;
    }
    outputs.countdown = state.countdown;
    outputs.end_countdown = state.end_countdown;
    wakeIn(params.period);
  },
});
