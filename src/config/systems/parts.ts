import { checkAgainst, isMapping, type Problems, type Sourced, sourcedMap, suggest, z } from "../../spec/mod.ts";

const mapping = (): z.ZodType => z.record(z.string(), z.unknown());

let partSchema: z.ZodType | undefined;

/** Whether an entry under `parts` has the keys of a part, after reporting what it lacks. */
export function checkPart(name: string, part: Sourced, problems: Problems): boolean {
  partSchema ??= z.strictObject({
    description: z.string().optional(),
    params: mapping().nullish(),
    devices: mapping(),
    expose: mapping().nullish(),
    listen: mapping().optional(),
  });
  return checkAgainst(partSchema, part, `parts.${name}`, problems) !== undefined;
}

/** `$NAME` as a whole value is that parameter's value, `${NAME}` in a text is its spelling, and `$$` is a `$`. */
export function substitute(node: Sourced, lookUp: (name: string, where: Sourced) => Sourced | undefined): Sourced {
  if (typeof node.value === "string") {
    const [, whole] = /^\$([a-zA-Z_]\w*)$/.exec(node.value) ?? /^\$\{([a-zA-Z_]\w*)\}$/.exec(node.value) ?? [];
    if (whole) return { ...lookUp(whole, node) ?? node, keyAt: node.keyAt };
    const value = node.value.replace(/\$\$|\$\{([a-zA-Z_]\w*)\}/g, (all, name) => {
      const found = name && lookUp(name, node);
      return name ? found ? found.spelling ?? String(found.value) : all : "$";
    });
    return { ...node, value, spelling: value };
  }
  if (!node.parts) return node;
  const parts = new Map(Array.from(node.parts, ([key, part]) => [key, substitute(part, lookUp)]));
  const value = isMapping(node.value) ? sourcedMap(parts).value : Array.from(parts.values(), ({ value }) => value);
  return { ...node, value, parts };
}

/** A part's `devices`, `expose` and `listen` for one use of it; undefined after reporting what is wrong. */
export function instantiate(user: string, given: Sourced, part: Sourced, problems: Problems): Sourced | undefined {
  const declared = part.parts!.get("params")?.parts ?? new Map<string, Sourced>();
  const before = problems.all.length;
  for (const [name, { keyAt, at }] of given.parts ?? []) {
    if (declared.has(name)) continue;
    problems.error(keyAt ?? at, `${user} has no parameter "${name}"`, suggest(name, declared.keys(), "Parameters"));
  }
  for (const [name, { value }] of declared) {
    if (value !== null || given.parts?.has(name)) continue;
    problems.error(given.at, `${user}.${name} is missing`, `Add "${name}": the part gives it no default.`);
  }
  const body = sourcedMap([...part.parts!].filter(([key]) => key !== "params" && key !== "description"), part.at);
  const filled = substitute(body, (name, where) => {
    if (declared.has(name)) return given.parts?.get(name) ?? declared.get(name);
    const hint = `${suggest(name, declared.keys(), "Parameters", { prefix: "$" })} Write $$ for a dollar sign.`;
    return void problems.error(where.at, `the part has no parameter "${name}"`, hint);
  });
  return problems.all.length === before ? filled : undefined;
}
