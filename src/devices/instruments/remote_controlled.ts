import { defineDevice } from "../../kernel/mod.ts";
import { z } from "../../spec/mod.ts";

export const remoteControlled = defineDevice({
  type: "remote-controlled",
  description: "Holds three numbers for clients to set, and sends one of them on.",
  params: z.object({
    observed: z.number().default(0).describe("The number that it sends."),
    unobserved: z.number().default(42).describe("A number that only clients see."),
    hidden: z.number().default(3.14).describe("A number that its protocol sets and never shows."),
  }),
  outputs: { observed: z.number() },
  state: (params) => ({ ...params }),
  signals: {
    observed: { schema: z.number(), description: "The number that it sends.", writable: true },
    unobserved: { schema: z.number(), description: "A number that only clients see.", writable: true },
    hidden: { schema: z.number(), description: "A number that its protocol never shows.", writable: true },
  },
  main: "observed",
  move: "observed",
  update({ state, outputs }): void {
    outputs.observed = state.observed;
  },
});
