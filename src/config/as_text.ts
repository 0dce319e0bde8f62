import { type Sourced, sourcedMap, type z } from "../spec/mod.ts";

function spelledAt(node: Sourced, [key, ...rest]: readonly PropertyKey[]): Sourced {
  if (key === undefined) {
    return node.value === null || node.spelling === undefined
      ? node
      : { ...node, value: node.spelling, parts: undefined };
  }
  const part = node.parts?.get(String(key));
  if (!part) return node;
  const parts = new Map(node.parts).set(String(key), spelledAt(part, rest));
  const value = Array.isArray(node.value) ? Array.from(parts.values(), ({ value }) => value) : sourcedMap(parts).value;
  return { ...node, value, parts };
}

/** Where the schema takes only text, what YAML made a number or a boolean is read as it was spelled: `units: 1`. */
export function withTextAsSpelled(schema: z.ZodType, given: Sourced): Sourced {
  const issues = schema.safeParse(given.value, { jitless: true }).error?.issues ?? [];
  return issues.filter((issue) => issue.code === "invalid_type" && issue.expected === "string")
    .reduce((root, { path }) => spelledAt(root, path), given);
}
