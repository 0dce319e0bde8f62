import { defineDevice } from "../kernel/mod.ts";
import { isMapping, z } from "../spec/mod.ts";

const NUMBER = { value: z.number() };
const TEXT = { value: z.string() };
const LIST = { value: z.array(z.unknown()) };
const MAPPING = { value: z.record(z.string(), z.unknown()) };
const ANYTHING = { value: z.unknown() };

function portsFor(value: unknown): { value: z.ZodType } {
  if (typeof value === "number") return NUMBER;
  if (typeof value === "string") return TEXT;
  return Array.isArray(value) ? LIST : isMapping(value) ? MAPPING : ANYTHING;
}

export const source = defineDevice({
  type: "source",
  description: "Sends one value, until another is written.",
  params: z.object({
    value: z.unknown().refine((value) => value !== undefined, "must be given").describe("What it sends."),
    units: z.string().optional().describe("The value's units."),
  }),
  outputs: ({ value }) => portsFor(value),
  state: ({ value }): { value: unknown } => ({ value }),
  signals: {
    value: {
      schema: z.unknown(),
      description: "What it sends. A number can be replaced only by a number.",
      write({ state, params }, value: unknown): void {
        if (typeof params.value === "number" && typeof value !== "number") throw new Error("it takes only numbers");
        state.value = value;
      },
    },
  },
  units: ({ units }) => ({ value: units }),
  main: "value",
  move: "value",
  update({ state, outputs }): void {
    outputs.value = state.value;
  },
});
