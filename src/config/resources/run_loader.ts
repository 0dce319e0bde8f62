import { checkAgainst, InputError, Problems, refusal, type Sourced, sourced, sourcedMap, z } from "../../spec/mod.ts";
import { LineError } from "../../storage/mod.ts";
import { withTextAsSpelled } from "../as_text.ts";
import { readBytes, readText } from "../read_text.ts";
import type { Definition } from "./definition.ts";
import type { Reading } from "./loader.ts";
import { type Loaders, MOST_BYTES } from "./loaders.ts";
import { takesText } from "./macros.ts";

/** A definition's input, which is a file or another resource, and what it needs of the resources around it. */
export interface Surroundings {
  readonly path?: string;
  readonly source?: Sourced;
  readonly loaders: Loaders;
  readonly warnings: Problems;
  load(reference: Sourced, byContent?: boolean): Promise<Sourced>;
  expand(value: Sourced): Promise<Sourced>;
}

/** An option that takes only text keeps a path as it is. */
async function expandOptions(options: Sourced, schema: z.ZodObject, { expand }: Surroundings): Promise<Sourced> {
  const parts = new Map(options.parts);
  for (const [key, part] of parts) {
    if (!takesText(schema.shape[key] as z.ZodType | undefined) || part.parts) parts.set(key, await expand(part));
  }
  return withTextAsSpelled(schema, sourcedMap(parts, options.at));
}

/** What the loader makes of its input, and whether that may hold macros. Throws an InputError with every fault. */
export async function runLoader(
  definition: Definition,
  around: Surroundings,
): Promise<{ result: Sourced; hasMacros?: boolean }> {
  const { input, loader, at } = definition;
  const { path, source, loaders, warnings, load } = around;
  if (source && !loader && definition.options.parts!.size === 0) return { result: source };
  const name = loader?.value as string | undefined ?? (path ? loaders.infer(path, input!.at) : "table");
  const { options: declared = z.object({}), takes, hasMacros, read } = await loaders.reader(name, loader?.at ?? at);
  if (!input && takes !== "options") throw refusal(at, `the loader ${name} needs an input`);
  const problems = new Problems();
  const written = await expandOptions(definition.options, declared, around);
  const options = checkAgainst(declared.strict(), written, `the loader ${name}`, problems);
  if (!options) throw new InputError(problems.all);
  // Data that has been read needs no reading.
  if (source && !takes && typeof source.value !== "string") return { result: source };

  let decoded: string | undefined;
  const text = (): string => {
    if (path) return decoded ??= readText(path, warnings, input!.at, MOST_BYTES);
    if (typeof source?.value === "string") return decoded = source.value;
    throw refusal(input?.at ?? at, `the loader ${name} reads text, and its input is none`);
  };
  const reading: Reading = {
    path,
    file: path ?? String(input?.value ?? definition.name),
    at,
    problems,
    written,
    text,
    bytes: () => path ? readBytes(path, input!.at, MOST_BYTES) : new TextEncoder().encode(text()),
    data: async () => input && (source ?? await load(input)).value,
    resource: (reference) => load(reference, true),
  };
  let value: unknown;
  try {
    value = await read(reading, options);
  } catch (thrown) {
    if (!(thrown instanceof LineError)) throw thrown;
    const { line, column, message, hint } = thrown;
    throw refusal({ file: reading.file, line, column, text: decoded?.split("\n", line).at(-1) }, message, hint);
  }
  if (problems.errors.length > 0) throw new InputError(problems.errors);
  for (const warning of problems.all) warnings.all.push(warning);
  return { result: hasMacros ? value as Sourced : sourced(value, at), hasMacros };
}
