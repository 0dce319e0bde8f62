import { defineDevice, type Ports } from "../../kernel/mod.ts";
import {
  FILTERS,
  positiveDuration,
  programFault,
  programShape,
  resourcesSchema,
  SETTINGS_PORT,
  traitsShape,
  z,
} from "../../spec/mod.ts";

const name = z.string().regex(/^[A-Za-z_]\w*$/, "must be a port's name: letters, digits and underscores");
const names = z.array(name).optional();

const params = z.object({
  implementation: z.string().optional().describe("The program's name in yMMSL."),
  ...programShape(),
  ...traitsShape(),
  ports: z.strictObject({ f_init: names, o_i: names, s: names, o_f: names, receives: names, sends: names }).default({})
    .describe("Names under f_init, o_i, s and o_f; or under receives and sends, to leave that to the program."),
  timelines: z.record(name, z.string()).optional().describe("For an o_i or s port, its timeline's name."),
  filters: z.record(name, z.array(z.enum(FILTERS))).optional().describe("For an input, its conduit's filters."),
  multiplicity: z.array(z.int().min(1)).default([]).describe("The shape of an ensemble."),
  resources: resourcesSchema().optional().describe("For each instance, as in yMMSL; by default one thread."),
  period: positiveDuration.optional().describe("Devices' values go to it this often, not whenever they change."),
  snapshots: z.boolean().optional()
    .describe("It is given the checkpoint rules. By default it is, unless it is wired to devices."),
}).check(({ value, issues }) => {
  const seen = new Set<string>();
  const twice = Object.values(value.ports).flat().find((port) => seen.has(port) || !seen.add(port));
  const message = twice ? `must not have two ports named ${twice}` : programFault(value);
  if (message) issues.push({ code: "custom", input: value, message });
});

export type MuscleParams = z.output<typeof params>;

const anything = z.unknown().optional();

const portsNamed = (...lists: (readonly string[] | undefined)[]): Ports =>
  Object.fromEntries(lists.flatMap((names) => names ?? []).map((name) => [name, anything]));

export const muscle = defineDevice({
  type: "muscle",
  description: "A program built on MUSCLE3's library, or an ensemble of them. A yMMSL component becomes one.",
  params,
  inputs: ({ ports: { f_init, s, receives } }) => portsNamed(f_init, s, receives, [SETTINGS_PORT]),
  outputs: ({ ports: { o_i, o_f, sends } }) => portsNamed(o_i, o_f, sends),
  delays: true,
  // A run puts the one that talks to the program in its place.
  update(): void {},
});
