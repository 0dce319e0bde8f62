import type { Place, Problems } from "./problems.ts";
import type { z } from "./schema.ts";
import { isMapping, type Sourced, sourced } from "./sourced.ts";
import { keyHint, valueHint } from "./spelling_hints.ts";
import { listNames, nearest, suggest } from "./suggest.ts";

type Issue = z.core.$ZodRawIssue;

const EXAMPLES: Readonly<Record<string, string>> = {
  number: "a number, such as 2.5",
  int: "a whole number, such as 3",
  string: "text, in quotes if it holds punctuation",
  boolean: "true or false",
  array: "a list, as in [A, B]",
  tuple: "a list, as in [A, B]",
  object: "a mapping, as in { KEY: VALUE }",
  record: "a mapping, as in { KEY: VALUE }",
};

const KINDS: Readonly<Record<string, string>> = {
  int: "a whole number",
  string: "text",
  boolean: "true or false",
  array: "a list",
  tuple: "a list",
  object: "a mapping",
  record: "a mapping",
};

function quote(value: unknown): string {
  if (value === null) return "empty";
  if (Array.isArray(value)) return `a list of ${value.length}`;
  if (isMapping(value)) return "a mapping";
  return typeof value === "string" ? JSON.stringify(value.slice(0, 60)) : String(value);
}

/** What a value has to be, as the end of a sentence about it. */
function demand(issue: Issue): string | undefined {
  switch (issue.code) {
    case "invalid_type":
      if (issue.expected === "number" && typeof issue.input === "number") return "must be a finite number";
      return `must be ${KINDS[issue.expected] ?? `a ${issue.expected}`}`;
    case "too_small":
      if (issue.origin === "array") {
        return `must have at least ${issue.minimum} ${issue.minimum > 1 ? "items" : "item"}`;
      }
      if (issue.origin === "string") return "must have some text";
      return `must be ${issue.inclusive ? "at least" : "above"} ${issue.minimum}`;
    case "too_big":
      if (issue.origin === "array") return `must have at most ${issue.maximum} items`;
      return `must be ${issue.inclusive ? "at most" : "below"} ${issue.maximum}`;
    case "invalid_value":
      return `must be one of ${listNames(issue.values.map(String))}`;
    case "unrecognized_keys":
      // Only here is the schema at hand, so its keys travel in the message.
      return Object.keys((issue.inst as z.ZodObject).shape).join("\n");
    default:
      return undefined;
  }
}

/** How to mend a value of the wrong kind or size, where nothing more particular is known. */
function plainHint(issue: z.core.$ZodIssue, value: unknown): string | undefined {
  if (issue.code === "invalid_type" && EXAMPLES[issue.expected]) {
    return `Write ${EXAMPLES[issue.expected]}${value === null ? ", after the colon" : ""}.`;
  }
  if (issue.code !== "too_small" && issue.code !== "too_big") return undefined;
  const isShort = issue.code === "too_small";
  if (typeof value === "number") return `Give a ${isShort ? "larger" : "smaller"} number.`;
  return isShort ? "Add what is missing." : "Take some of it out.";
}

function descend(root: Sourced, path: readonly PropertyKey[]): { found?: Sourced; at?: Place } {
  let node = root;
  for (const key of path) {
    // A long list has no parts.
    const isItem = !node.parts && Array.isArray(node.value) && key in node.value;
    const part = isItem ? sourced((node.value as unknown[])[key as number], node.at) : node.parts?.get(String(key));
    if (!part) return { at: node.keyAt ?? node.at ?? root.at };
    node = part;
  }
  return { found: node, at: node.at ?? root.at };
}

function report(
  issue: z.core.$ZodIssue,
  given: Sourced,
  owner: string,
  problems: Problems,
  otherKeys: readonly string[],
): void {
  const { found, at } = descend(given, issue.path);
  const path = issue.path.map((key) => typeof key === "number" ? `[${key}]` : `.${String(key)}`).join("");
  const subject = `${owner}${path}`.replace(/^\./, "");
  if (issue.code === "unrecognized_keys") {
    const known = issue.message.split("\n").filter(Boolean);
    for (const key of issue.keys) {
      const isOther = path === "" && !nearest(key, known) && nearest(key, otherKeys);
      const hint = keyHint(key) ?? suggest(key, isOther ? [...known, ...otherKeys] : known, "Known keys", { most: 40 });
      const part = found?.parts?.get(key);
      problems.error(part?.keyAt ?? part?.at ?? at, `${subject || "the file"} has no key "${key}"`, hint);
    }
  } else if (!found && (issue.code !== "custom" || issue.message === "must be given")) {
    problems.error(at, `${subject} is missing`, `Add "${String(issue.path.at(-1))}": it ${issue.message}.`);
  } else if (found && issue.message.startsWith("must")) {
    const hint = issue.code === "invalid_value"
      ? suggest(String(found.value), issue.values.map(String), "Choices", { most: 40 })
      : valueHint(found.value, issue.code === "invalid_type" ? issue.expected : "");
    const [wanted, detail] = issue.message.split(/: (.*)/s);
    const actual = issue.code === "custom" && found.parts ? "" : `, but is ${quote(found.value)}`;
    problems.error(
      at,
      `${subject} ${wanted}${actual}`,
      hint ?? (detail ? `Give ${detail}.` : at && plainHint(issue, found.value)),
    );
  } else {
    problems.error(at, `${subject}: ${issue.message}`, issue.code === "custom" ? issue.params?.hint : undefined);
  }
}

/**
 * The value as the schema reads it, or undefined after reporting each fault at its own place.
 * A schema's own message reads best as "must …", with any advice after a colon.
 * `otherKeys` are valid beside the schema's own and were taken out before, so a mistyped one is still suggested.
 */
export function checkAgainst<Schema extends z.ZodType>(
  schema: Schema,
  given: Sourced,
  owner: string,
  problems: Problems,
  otherKeys: readonly string[] = [],
): z.output<Schema> | undefined {
  const result = schema.safeParse(given.value, { error: demand, jitless: true });
  if (result.success) return result.data;
  for (const issue of result.error.issues) report(issue, given, owner, problems, otherKeys);
  return undefined;
}
