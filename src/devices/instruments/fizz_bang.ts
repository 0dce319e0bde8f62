import { defineDevice } from "../../kernel/mod.ts";
import { z } from "../../spec/mod.ts";

const flag = z.boolean().default(false);

export const fizzBang = defineDevice({
  type: "fizz-bang",
  description: "Names the first of its inputs fizzbang, fizz and bang that is true.",
  inputs: { fizzbang: flag, fizz: flag, bang: flag },
  outputs: { output: z.string().describe('The name, or "Not Fizzbang".') },
  main: "output",
  update({ inputs, outputs }): void {
    outputs.output = (["fizzbang", "fizz", "bang"] as const).find((name) => inputs[name]) ?? "Not Fizzbang";
  },
});
