/** Components that pass streams of messages. A run puts those that do the work in the place of these declarations. */

import { defineDevice, type Ports } from "../../kernel/mod.ts";
import { type Channel, duration, positiveDuration, streamSchemas, z } from "../../spec/mod.ts";

const { channel, file, pythonFunction, steps } = streamSchemas();
const texts = z.array(z.string());
const path = z.string().meta({ format: "path" });
const anything = z.unknown().optional();

const portsNamed = (names: readonly string[]): Ports => Object.fromEntries(names.map((name) => [name, anything]));

/** An input's units are those of its wire only if no transform comes between. */
function portsOf(channels: Record<string, Channel>): Ports {
  return Object.fromEntries(
    Object.entries(channels).map(([name, { datatype, field_units, steps }]) => {
      const units = datatype?.units ?? (field_units?.length === 1 ? field_units[0] : undefined);
      return [
        name,
        units && !steps?.some(({ type }) => !type.startsWith("filter")) ? anything.meta({ units }) : anything,
      ];
    }),
  );
}

const dependencies = z.array(
  z.strictObject({
    package: z.string().min(1),
    language: z.string(),
    package_manager: z.string().optional(),
    arguments: z.string().optional(),
  }),
).optional().describe("Packages that are looked for before it starts. They are never installed.");

const modelParams = z.object({
  language: z.string().describe("python, r, c, c++, fortran, make, cmake or executable."),
  args: texts.min(1).describe("Its source file or program, and then its arguments."),
  working_dir: path.default(".").describe("Where it runs, and where relative paths start."),
  env: z.record(z.string(), z.string()).optional().describe("Further environment variables."),
  receives: z.record(z.string(), channel).default({}).describe("Its input channels, each with its options."),
  sends: z.record(z.string(), channel).default({}).describe("Its output channels."),
  function: z.string().optional().describe("A function in the source file, to call for each set of inputs."),
  iter_function_over: texts.optional().describe("Arrays whose items the function takes and gives one by one."),
  outputs_in_inputs: z.boolean().optional().describe("A C function gives its results through pointers."),
  instances: z.int().min(1).max(1000).default(1).describe("How many processes run it."),
  server: z.strictObject({ input: z.string(), output: z.string(), request: channel, reply: channel }).optional()
    .describe("The channels on which it answers clients, with their options."),
  client_of: texts.optional().describe("The servers that it calls."),
  timesync: texts.optional().describe("The timesync components that it joins."),
  allow_threading: z.boolean().optional().describe("Several threads use its channels."),
  interpreter: texts.optional().describe("The interpreter and its flags; empty for none."),
  wrapper: texts.optional().describe("A command that runs it, such as valgrind."),
  build: z.strictObject({
    source_files: texts,
    tool: z.string(),
    tool_flags: texts,
    compiler: z.string(),
    compiler_flags: texts,
    linker: z.string(),
    linker_flags: texts,
    target: z.string(),
    target_language: z.enum(["c", "c++", "fortran"]),
    buildfile: z.string(),
    sourcedir: z.string(),
    builddir: z.string(),
    configuration: z.string(),
    env_compiler: z.string(),
    env_compiler_flags: z.string(),
    env_linker: z.string(),
    env_linker_flags: z.string(),
    afresh: z.boolean(),
  }).partial().optional().describe("How it is compiled."),
  dependencies,
  products: texts.optional().describe("Files that it makes, which are removed after the run."),
  validation_command: z.string().optional().describe("Shell text that must succeed once the run has."),
  refused: z.string().optional().describe("Why it cannot be run."),
});

export type ModelParams = z.output<typeof modelParams>;

export const yggdrasil = defineDevice({
  type: "yggdrasil",
  description: "A program that uses yggdrasil's interface, or a function in one. A yggdrasil model becomes one.",
  params: modelParams,
  inputs: ({ receives }) => portsOf(receives),
  outputs: ({ sends }) => portsOf(sends),
  delays: true,
  update(): void {},
});

const connectionParams = z.object({
  sources: z.array(z.strictObject({ steps })).min(1).describe("The inputs `in_1`, `in_2` and so on, with their steps."),
  input_pattern: z.enum(["cycle", "gather"]).default("cycle").describe("One message at a time, or a list of one each."),
  steps,
  output_pattern: z.enum(["broadcast", "cycle", "scatter"]).default("broadcast")
    .describe("Each message to all, to one in turn, or an item of it to each."),
  targets: z.array(z.strictObject({ steps })).min(1).describe("The outputs `out_1`, `out_2` and so on."),
});

export type ConnectionParams = z.output<typeof connectionParams>;

export const connection = defineDevice({
  type: "connection",
  description: "Merges, splits, filters and transforms streams of messages.",
  params: connectionParams,
  inputs: ({ sources }) => portsNamed(sources.map((_, index) => `in_${index + 1}`)),
  outputs: ({ targets }) => portsNamed(targets.map((_, index) => `out_${index + 1}`)),
  delays: true,
  update(): void {},
});

const fileInputParams = z.object({
  path: path.describe("The file."),
  ...file,
  count: z.int().min(0).optional().describe("How many times it is read."),
  wait_for_creation: duration.optional().describe("Wall time to wait for the file to appear."),
  columns: texts.default([]).describe("Columns of a table that are outputs of their own."),
  period: positiveDuration.optional()
    .describe("The time between messages. Without it, devices get one a second, and models all at once."),
  time_column: z.string().optional().describe("In place of the period, the column that says when a row is sent."),
});

export type FileInputParams = z.output<typeof fileInputParams>;

export const fileInput = defineDevice({
  type: "file-input",
  description: "Sends the messages of a data file, such as the rows of a table, to models and devices.",
  params: fileInputParams,
  outputs: ({ columns }) => portsNamed(["value", ...columns]),
  state: () => ({ sent: 0 }),
  main: "value",
  update(): void {},
});

const fileOutputParams = z.object({ path: path.describe("The file."), ...file });

export type FileOutputParams = z.output<typeof fileOutputParams>;

export const fileOutput = defineDevice({
  type: "file-output",
  description: "Writes a data file: a model's messages, or a row with the time whenever a device's output changes.",
  params: fileOutputParams,
  anyInputs: true,
  update(): void {},
});

// deno-fmt-ignore
const METHODS = [
  "linear", "index", "values", "time", "slinear", "nearest", "zero", "pad", "ffill", "quadratic", "cubic", "cubicspline",
  "spline", "polynomial", "krogh", "barycentric", "pchip", "akima",
] as const;
const AGGREGATES = ["mean", "sum", "prod", "min", "max", "median", "first", "last", "std", "var", "count"] as const;

const timesyncParams = z.object({
  synonyms: z.record(
    z.string(),
    z.record(
      z.string(),
      z.strictObject({ alt: texts.min(1), alt2base: pythonFunction.optional(), base2alt: pythonFunction.optional() })
        .refine(({ alt, alt2base, base2alt }) => alt.length === 1 || alt2base && base2alt, {
          error: "must have alt2base and base2alt, since it has several names",
        }),
    ),
  ).default({}).describe("By model and variable, the model's own names for it, and the functions between."),
  interpolation: z.record(
    z.string(),
    z.strictObject({ method: z.enum(METHODS), order: z.int().min(1).max(9).optional() }),
  )
    .default({}).describe("By model, or under `*`, how its values are found between its steps; by default linearly."),
  aggregation: z.record(
    z.string(),
    z.union([z.enum(AGGREGATES), pythonFunction], {
      error: `must be FILE.py:NAME, or one of ${AGGREGATES.join(", ")}`,
    }),
  ).default({}).describe("By variable, or under `*`, how the models' values become one; by default their mean."),
  additional_variables: z.record(z.string(), texts).default({}).describe(
    "By model, others' variables that it is given.",
  ),
  interpreter: texts.optional().describe("The Python that runs its functions, and its flags."),
  dependencies,
});

export type TimesyncParams = z.output<typeof timesyncParams>;

export const timesync = defineDevice({
  type: "timesync",
  description: "Keeps the variables of models with different time steps in step.",
  params: timesyncParams,
  update(): void {},
});
