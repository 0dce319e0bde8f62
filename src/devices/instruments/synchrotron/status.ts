import { defineDevice } from "../../../kernel/mod.ts";
import { z } from "../../../spec/mod.ts";

const number = z.number();
const mode = z.int().min(0).max(7);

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
