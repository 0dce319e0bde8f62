import { checkAgainst, type Problems, type Sourced, sourcedMap, suggest, z } from "../../spec/mod.ts";
import { INDEX, substitute } from "./substitute.ts";

const mapping = (): z.ZodType => z.record(z.string(), z.unknown());

let schema: z.ZodType | undefined;

/** Made on demand, since most files have no parts. */
export function partSchema(): z.ZodType {
  return schema ??= z.strictObject({
    description: z.string().optional(),
    params: mapping().nullish(),
    devices: mapping(),
    expose: mapping().nullish(),
    listen: mapping().optional(),
  });
}

const paramsOf = (part: Sourced): ReadonlyMap<string, Sourced> => part.parts!.get("params")?.parts ?? new Map();

function bodyOf(part: Sourced): Sourced {
  return sourcedMap([...part.parts!].filter(([key]) => key !== "params" && key !== "description"), part.at);
}

/** Whether an entry under `parts` has the keys of a part and declares all that it names, after reporting the rest. */
export function checkPart(name: string, part: Sourced, problems: Problems): boolean {
  if (!checkAgainst(partSchema(), part, `parts.${name}`, problems)) return false;
  const declared = paramsOf(part);
  const before = problems.all.length;
  substitute(bodyOf(part), (param, where) => {
    if (declared.has(param)) return undefined;
    const hint = param === INDEX
      ? 'Only a device with "copies" has an index. Declare a parameter, and pass $index to it where the part is used.'
      : `${suggest(param, declared.keys(), "Parameters", { prefix: "$" })} Write $$ for a dollar sign.`;
    return void problems.error(where.at, `the part ${name} has no parameter "${param}"`, hint);
  });
  return problems.all.length === before;
}

/** A part's `devices`, `expose` and `listen` for one use of it; undefined after reporting what is wrong. */
export function instantiate(user: string, given: Sourced, part: Sourced, problems: Problems): Sourced | undefined {
  const declared = paramsOf(part);
  const before = problems.all.length;
  for (const [name, { keyAt, at }] of given.parts ?? []) {
    if (declared.has(name)) continue;
    problems.error(keyAt ?? at, `${user} has no parameter "${name}"`, suggest(name, declared.keys(), "Parameters"));
  }
  for (const [name, { value }] of declared) {
    if (value !== null || given.parts?.has(name)) continue;
    problems.error(given.at, `${user}.${name} is missing`, `Add "${name}": the part gives it no default.`);
  }
  if (problems.all.length > before) return undefined;
  return substitute(bodyOf(part), (name) => given.parts?.get(name) ?? declared.get(name));
}
