import { defineDevice } from "../../kernel/mod.ts";
import { duration, programFault, programShape, z } from "../../spec/mod.ts";

const { execution_model: _, ...start } = programShape();

const params = z.object({
  ...start,
  outputs: z.array(z.string().min(1)).default([]).describe("The names of its outputs."),
  params: z.record(z.string(), z.unknown()).default({}).describe("Passed on in each request."),
  timeout: duration.prefault("60 s").describe("Wall time for an answer; 0 for no limit."),
}).check(({ value, issues }) => {
  const message = (value.executable ?? value.script) ? programFault(value) : 'must have an "executable" or a "script"';
  if (message) issues.push({ code: "custom", input: value, message });
});

export type JsonLinesParams = z.output<typeof params>;

export const jsonLines = defineDevice({
  type: "json-lines",
  description: "A program in any language, which reads a line of JSON for each update and answers with one.",
  params,
  settings: ["params"],
  anyInputs: true,
  outputs: ({ outputs }) => Object.fromEntries(outputs.map((name) => [name, z.unknown()])),
  state: () => ({ kept: null as unknown }),
  // A run puts the one that talks to the program in its place.
  update(): void {},
});
