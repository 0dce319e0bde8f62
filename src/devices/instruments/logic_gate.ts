import { defineDevice } from "../../kernel/mod.ts";
import { positiveDuration, z } from "../../spec/mod.ts";

const ALL = 0b1111;

const mask = z.int().min(0).max(0xffff);
const input = z.unknown().optional();

export const logicGate = defineDevice({
  type: "logic-gate",
  description: "A Zebra's AND or OR of four terms. Term i is (enable bit and input i) xor invert bit.",
  params: z.object({
    operation: z.enum(["and", "or"]).describe("How the terms are joined."),
    enable: mask.default(0).describe("A bit for each input that counts; the lowest is in1's."),
    invert: mask.default(0).describe("A bit for each term that is inverted."),
    delay: positiveDuration.prefault("20 ns").describe("From an input to the output."),
  }),
  settings: ["enable", "invert"],
  inputs: { in1: input, in2: input, in3: input, in4: input },
  outputs: { output: z.boolean().describe("The result; false at first.") },
  delays: true,
  state: () => ({ output: false, seen: "", coming: [] as { due: number; result: boolean }[] }),
  main: "output",
  update({ params, state, inputs: { in1, in2, in3, in4 }, outputs, time, wakeAt }): void {
    const { coming } = state;
    while (coming[0]?.due <= time) state.output = coming.shift()!.result;
    const high = [in1, in2, in3, in4].reduce<number>((bits, value, bit) => bits | Number(value === true) << bit, 0);
    const seen = `${high} ${params.enable} ${params.invert}`;
    if (seen !== state.seen) {
      const terms = (high & params.enable ^ params.invert) & ALL;
      coming.push({ due: time + params.delay, result: params.operation === "and" ? terms === ALL : terms !== 0 });
      state.seen = seen;
    }
    outputs.output = state.output;
    if (coming.length > 0) wakeAt(coming[0].due);
  },
});
