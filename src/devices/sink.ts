import { defineDevice } from "../kernel/mod.ts";
import { z } from "../spec/mod.ts";

export const sink = defineDevice({
  type: "sink",
  description: "Takes inputs of any name, and shows what it received.",
  anyInputs: true,
  signals: {
    value: {
      schema: z.unknown(),
      description: "The latest value of its one input, or a mapping if it has several.",
      read({ inputs }): unknown {
        const values = Object.values(inputs);
        return values.length > 1 ? { ...inputs } : values[0];
      },
    },
  },
  main: "value",
  update(): void {},
});
