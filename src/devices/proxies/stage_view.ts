import { defineDevice } from "../../kernel/mod.ts";
import { z } from "../../spec/mod.ts";
import { loadPicture } from "../../storage/mod.ts";
import { loaded, type Switch, switchOutputs, switchParams, switchSignals, switchState } from "./switch.ts";

const range = z.tuple([z.number(), z.number()]).refine(([from, to]) => from !== to, "must have two different ends");

const along = (position: number, [from, to]: readonly number[]): number => (position - from) / (to - from);

export const stageView = defineDevice({
  type: "stage-view",
  description: "A proxy that has a camera see, in colour, the part of a picture that a stage brings before it.",
  params: z.object({
    file: z.string().min(1).meta({ format: "path" }).optional().describe("PNG or JPEG; a test card without it."),
    fraction: z.number().positive().max(1).default(0.15).describe("How much of the picture's width is in view."),
    x_range: range.default([-1, 1]).describe("The values of x that show the left and the right edge."),
    y_range: range.default([-1, 1]).describe("The values of y that show the bottom and the top edge."),
    ...switchParams,
  }),
  settings: ["fraction", "x_range", "y_range"],
  inputs: { x: z.number().default(0), y: z.number().default(0) },
  outputs: switchOutputs,
  state: (params: { starts_enabled: boolean }): Switch & { size: [number, number] | null } => ({
    ...switchState(params),
    size: null,
  }),
  signals: switchSignals,
  main: "enabled",
  move: "enabled",
  async reopen({ params, state }): Promise<void> {
    if (state.size) await loadPicture(params.file);
  },
  update({ params: { file, fraction, x_range, y_range }, state, inputs, outputs }): void | Promise<void> {
    const at: [number, number] = [along(inputs.x, x_range), along(inputs.y, y_range)];
    const send = (size: typeof state.size): void => {
      state.size = size;
      outputs.view = state.enabled && (size ? { stage: { file, size, at, fraction } } : { error: state.error! });
    };
    if (state.enabled && !state.size && !state.error) return loaded(state, loadPicture(file)).then(send);
    send(state.size);
  },
});
