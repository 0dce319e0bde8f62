import { defineDevice } from "../../../kernel/mod.ts";
import { z } from "../../../spec/mod.ts";
import { FULL, LOW, period, SECONDS_PER_NS } from "./ring.ts";

/** Milliamperes a second. */
const [FILL_RATE, LOSS_RATE] = [2, -0.05];

const number = z.number();

export const synchrotronCurrent = defineDevice({
  type: "synchrotron-current",
  description: "A storage ring's current, which decays to 270 mA and is then topped up to 300 mA.",
  params: z.object({ current: number.default(FULL).describe("Milliamperes at the start."), period }),
  outputs: { current: number },
  state: ({ current }) => ({ current, filling: false, stepsAt: 0 }),
  signals: {
    current: { schema: number, description: "The stored current.", writable: true },
    filling: { schema: z.boolean(), description: "Whether a top-up is under way." },
  },
  units: () => ({ current: "mA" }),
  main: "current",
  update({ params, state, outputs, time, wakeAt }): void {
    if (time >= state.stepsAt) {
      state.filling = state.filling ? state.current < FULL : state.current <= LOW;
      state.current += (state.filling ? FILL_RATE : LOSS_RATE) * (params.period * SECONDS_PER_NS);
      wakeAt(state.stepsAt = time + params.period);
    }
    outputs.current = state.current;
  },
});
