import { isMapping, OPERATORS, type Place, type Problems, type Sourced, suggest } from "../../../spec/mod.ts";
import { entriesOf, IDENTIFIER, itemsOf, wordsOf } from "./entries.ts";
import { SETTING_TYPES } from "./settings.ts";

export interface Port {
  readonly operator: typeof OPERATORS[number];
  /** The name of the `timeline NAME:` that it stands under. */
  readonly timeline?: string;
  readonly at?: Place;
}

export type Ports = ReadonlyMap<string, Port>;

/** What a program and a model both show of themselves. */
export interface Interface {
  readonly name: string;
  readonly at?: Place;
  readonly description?: string;
  readonly ports: Ports;
  readonly supported: ReadonlyMap<string, { readonly type: string; readonly description: string }>;
}

export const sends = ({ operator }: Port): boolean => operator === "o_i" || operator === "o_f";

export function readPorts(owner: Sourced, problems: Problems): Ports {
  const ports = new Map<string, Port>();
  const add = (key: string, names: Sourced, allowed: readonly Port["operator"][], timeline?: string): void => {
    const operator = allowed.find((operator) => operator === key);
    const { at, keyAt } = names;
    if (!operator) return problems.error(keyAt, `"${key}" is not an operator here`, suggest(key, allowed, "Operators"));
    for (const name of wordsOf(names)) {
      if (!IDENTIFIER.test(name)) {
        problems.error(at, `"${name}" cannot name a port`, "Use letters, digits and underscores, and spaces between.");
      } else if (ports.has(name)) problems.error(at, `there are two ports named ${name}`);
      else ports.set(name, { operator, timeline, at });
    }
  };
  for (const [key, part] of entriesOf(owner, "ports", problems)) {
    const [, timeline] = /^timeline\s+:?([A-Za-z_][\w:]*)$/.exec(key) ?? [];
    if (timeline === undefined) add(key, part, OPERATORS);
    else {
      for (const [inner, names] of entriesOf(owner.parts!.get("ports")!, key, problems)) {
        add(inner, names, ["o_i", "s"], timeline);
      }
    }
  }
  return ports;
}

/** YAML reads the type `[float]` as a list. */
function typeText(given: Sourced | undefined): string {
  if (!Array.isArray(given?.value)) return String(given?.value ?? "");
  return `[${itemsOf(given).map(typeText)}]`;
}

export function readInterface(name: string, entry: Sourced, description: unknown, problems: Problems): Interface {
  const supported = new Map<string, { type: string; description: string }>();
  for (const [setting, given] of entriesOf(entry, "supported_settings", problems, "name")) {
    const long = isMapping(given.value) ? given.parts! : new Map([["description", given]]);
    const text = typeText(long.get("description"));
    const [type, description] = long.has("type")
      ? [typeText(long.get("type")), text]
      : text.trimStart().split(/\s+(.*)/s);
    if (SETTING_TYPES.includes(type)) supported.set(setting, { type, description: description ?? "" });
    else problems.error(given.at, `"${type}" is not a type of setting`, suggest(type, SETTING_TYPES, "Types"));
  }
  const ports = readPorts(entry, problems);
  return { name, at: entry.keyAt ?? entry.at, description: description as string | undefined, ports, supported };
}
