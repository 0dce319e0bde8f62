import { checkAgainst, isMapping, type Problems, type Sourced, sourcedMap, type z } from "../../../spec/mod.ts";
import { withTextAsSpelled } from "../../as_text.ts";

export const IDENTIFIER = /^[A-Za-z_]\w*$/;
export const DOTTED = /^[A-Za-z_]\w*(\.[A-Za-z_]\w*)*$/;

export const itemsOf = (list: Sourced): Sourced[] => Array.isArray(list.value) ? [...list.parts!.values()] : [list];

/** Names in a list, or in one text with spaces between them. */
export const wordsOf = (given: Sourced | undefined): string[] =>
  given ? itemsOf(given).flatMap(({ value }) => String(value ?? "").match(/\S+/g) ?? []) : [];

/** The value as the schema reads it, with a number taken as spelled where text is wanted. */
export function checkEntry<Schema extends z.ZodType>(
  schema: Schema,
  given: Sourced,
  owner: string,
  problems: Problems,
): z.output<Schema> | undefined {
  // ymmsl takes an empty key for one that is not there.
  const filled = isMapping(given.value)
    ? sourcedMap([...given.parts!].filter(([, { value }]) => value !== null), given.keyAt ?? given.at)
    : given;
  return checkAgainst(schema, withTextAsSpelled(schema, filled), owner, problems);
}

/** A section's entries by name. It is a mapping, or a list of mappings that each have their name under `nameKey`. */
export function entriesOf(owner: Sourced, key: string, problems: Problems, nameKey?: string): [string, Sourced][] {
  const section = owner.parts?.get(key);
  if (!section || section.value === null) return [];
  if (isMapping(section.value)) return [...section.parts!];
  if (!nameKey || !Array.isArray(section.value)) {
    problems.error(section.at, `${key} must be a mapping`, "Indent each entry under it, as NAME: VALUE.");
    return [];
  }
  return itemsOf(section).flatMap((item): [string, Sourced][] => {
    const name = isMapping(item.value) ? item.parts!.get(nameKey) : undefined;
    if (name?.spelling === undefined) {
      problems.error(item.at, `${key} must be a mapping, or a list in which each item has a "${nameKey}"`);
      return [];
    }
    const rest = sourcedMap([...item.parts!].filter(([key]) => key !== nameKey), item.at);
    return [[name.spelling, { ...rest, keyAt: name.at }]];
  });
}

/** The same for things whose names must fit `pattern`. One that is not a mapping stands for its `shortKey`. */
export function namedEntries(
  owner: Sourced,
  key: string,
  problems: Problems,
  shortKey?: string,
  pattern = DOTTED,
): [string, Sourced][] {
  return entriesOf(owner, key, problems, "name").flatMap(([name, entry]): [string, Sourced][] => {
    if (!pattern.test(name)) {
      const hint = "Use letters, digits and underscores, and start with a letter.";
      problems.error(entry.keyAt, `"${name}" cannot be a name under ${key}`, hint);
      return [];
    }
    const isShort = shortKey !== undefined && !isMapping(entry.value);
    return [[name, isShort ? { ...sourcedMap([[shortKey, entry]], entry.at), keyAt: entry.keyAt } : entry]];
  });
}

/** The reader keeps quiet about a repeated key, since among conduits it is one more receiver. */
export function warnOfRepeats(node: Sourced, problems: Problems, seen = new Set<unknown>()): void {
  if (!node.parts || seen.has(node.parts)) return;
  seen.add(node.parts);
  for (const [key, part] of node.parts) {
    if (part.repeats) {
      const message = `"${key}" is given twice, first on line ${part.repeats.keyAt?.line}`;
      problems.warn(part.keyAt, message, "The last one counts.");
    }
    if (key !== "conduits") warnOfRepeats(part, problems, seen);
  }
}
