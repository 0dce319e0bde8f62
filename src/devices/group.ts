import { defineDevice, type Ports } from "../kernel/mod.ts";
import { z } from "../spec/mod.ts";

const member = z.number().default(0);

const portsOf = ({ members }: { members: string[] }): Ports =>
  Object.fromEntries(members.map((name) => [name, member]));

export const group = defineDevice({
  type: "group",
  description: "Gathers numbers under one name, so that a scan reads them together, each as GROUP_MEMBER.",
  params: z.object({
    members: z.array(z.string().regex(/^[^./]+$/, "must be a name without . or /")).min(1)
      .refine((names) => new Set(names).size === names.length, "must not repeat a name")
      .describe("Each is an input and an output. One without a wire reads 0."),
  }),
  inputs: portsOf,
  outputs: portsOf,
  readings: ({ members }) => members,
  update({ params, inputs, outputs }): void {
    for (const name of params.members) outputs[name] = inputs[name];
  },
});
