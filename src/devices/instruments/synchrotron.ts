import { defineDevice } from "../../kernel/mod.ts";
import { positiveDuration, z } from "../../spec/mod.ts";

/** Milliamperes: the ring is refilled from LOW to FULL. */
const [LOW, FULL] = [270, 300];
/** Milliamperes a second. */
const [FILL_RATE, LOSS_RATE] = [2, -0.05];
/** A factor, not a divisor, so that the last digits are those of tickit's traces. */
const SECONDS_PER_NS = 1e-9;

const period = positiveDuration.prefault("1 s").describe("The time between two updates.");
const number = z.number();
const mode = z.int().min(0).max(7);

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

export const synchrotronStatus = defineDevice({
  type: "synchrotron-status",
  description: "A synchrotron's mode, energy and time left for users, each constant until it is written.",
  params: z.object({
    mode: mode.default(4).describe("From 0 to 7; 4 is user beam."),
    user_countdown: number.default(100_000).describe("Seconds of user beam left."),
    beam_energy: number.default(3).describe("In GeV."),
  }),
  outputs: { mode, user_countdown: number, beam_energy: number },
  state: (params) => ({ ...params }),
  signals: {
    mode: { schema: mode, description: "From 0 to 7; 4 is user beam.", writable: true },
    user_countdown: { schema: number, description: "User beam left.", writable: true },
    beam_energy: { schema: number, description: "The electrons' energy.", writable: true },
  },
  units: () => ({ user_countdown: "s", beam_energy: "GeV" }),
  main: "mode",
  update: ({ state, outputs }) => void Object.assign(outputs, state),
});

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
