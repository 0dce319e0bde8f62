import { defineDevice } from "../../kernel/mod.ts";
import { z } from "../../spec/mod.ts";
import { openStack } from "../../storage/mod.ts";
import { loaded, switchOutputs, switchParams, switchSignals, switchState } from "./switch.ts";

export const replay = defineDevice({
  type: "replay",
  description: "A proxy that has a camera give the frames of an HDF5 stack, one for each exposure, round and round.",
  params: z.object({
    file: z.string().min(1).meta({ format: "path" }).describe("The HDF5 file."),
    dataset: z.string().default("/entry/data/data")
      .describe("Frames along its first dimension; or a group that holds `data`, or `data_000001` and so on."),
    ...switchParams,
  }),
  outputs: switchOutputs,
  state: switchState,
  signals: switchSignals,
  main: "enabled",
  move: "enabled",
  async reopen({ params: { file, dataset }, state }): Promise<void> {
    if (state.enabled && state.error === null) await openStack(file, dataset);
  },
  async update({ params: { file, dataset }, state, outputs }): Promise<void> {
    const view = state.enabled && await loaded(state, openStack(file, dataset));
    outputs.view = view ?? { error: `the replay failed: ${state.error}` };
  },
});
