import { defineDevice } from "../../kernel/mod.ts";
import { z } from "../../spec/mod.ts";

export const isolatedBox = defineDevice({
  type: "isolated-box",
  description: "Holds one number, and has no ports.",
  params: z.object({ value: z.number().default(0).describe("The number.") }),
  settings: ["value"],
  main: "value",
  move: "value",
  update(): void {},
});
