import { checkAgainst, type Place, type Problems, type Sourced, sourced, sourcedMap, z } from "../../spec/mod.ts";
import { withTextAsSpelled } from "../as_text.ts";

let schema: z.ZodType | undefined;

/** An entry of `resources`. Made on demand, since most files have none. */
export function resourceSchema(): z.ZodType {
  return schema ??= z.strictObject({
    name: z.string().min(1).optional().describe("What $resource calls it; by default its input."),
    input: z.string().min(1).optional().describe("A file, or the name of another resource."),
    loader: z.string().optional().describe("By default the one for the file's extension."),
    path: z.string().min(1).optional().describe("The older name of input."),
    format: z.string().optional().describe("The older name of loader."),
    options: z.record(z.string(), z.unknown()).nullish().describe("The loader's own."),
    schema: z.strictObject({
      primaryKey: z.union([z.string(), z.array(z.string()).min(1)], { error: "must name a column, or list several" })
        .optional().describe("The column that tells a table's rows apart, and that the others are a function of."),
    }).nullish(),
    description: z.string().optional(),
  });
}

export interface Definition {
  /** Undefined for one that is known by its input. */
  readonly name?: string;
  readonly input?: Sourced;
  readonly loader?: Sourced;
  readonly options: Sourced;
  readonly primaryKey?: Sourced;
  /** Its macros are not expanded. */
  readonly asWritten?: boolean;
  readonly at?: Place;
}

/** A file with a loader's defaults. */
export function plainFile(input: Sourced, loader?: string): Definition {
  return { input, loader: loader ? { value: loader, at: input.at } : undefined, options: sourced({}), at: input.at };
}

/** Undefined after reporting what is wrong. */
export function readDefinition(written: Sourced, problems: Problems): Definition | undefined {
  const entry = withTextAsSpelled(resourceSchema(), written);
  if (!checkAgainst(resourceSchema(), entry, "a resource", problems)) return undefined;
  const { at, parts } = entry;
  const [input, loader] = [["input", "path"], ["loader", "format"]].map(([key, older]) => {
    if (parts!.has(key) && parts!.has(older)) {
      problems.error(parts!.get(older)!.keyAt, `"${older}" is the older name of "${key}"`, "Give only one of them.");
    }
    return parts!.get(key) ?? parts!.get(older);
  });
  if (!input && !(loader && parts!.has("name"))) {
    problems.error(
      at,
      "a resource needs an input",
      'One whose inputs are among its options needs "name" and "loader".',
    );
    return undefined;
  }
  const options = new Map(parts!.get("options")?.parts);
  // CaRMeN's manual has the schema beside the options; it is as much at home among them.
  const primaryKey = (parts!.get("schema") ?? options.get("schema"))?.parts?.get("primaryKey");
  if (primaryKey && !parts!.has("schema")) options.delete("schema");
  const name = parts!.get("name")?.value as string | undefined;
  return { name, input, loader, options: sourcedMap(options, parts!.get("options")?.at ?? at), primaryKey, at };
}
