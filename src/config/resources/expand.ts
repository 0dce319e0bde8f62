import type { DeviceType } from "../../kernel/mod.ts";
import {
  isMapping,
  merged,
  metaOf,
  nearest,
  partsOf,
  type Problems,
  refusal,
  type Sourced,
  sourced,
  sourcedMap,
  tableOf,
  type z,
} from "../../spec/mod.ts";
import { holdsMacros, MACROS, takesText } from "./macros.ts";
import { unpack } from "./packed.ts";
import { chooseColumns } from "./tables/reshape.ts";

export interface Expansion {
  readonly types: ReadonlyMap<string, DeviceType>;
  readonly problems: Problems;
  /** Whether a path is a defined resource's, or has the extension of a loader. With `isNeeded`, text will not do. */
  isResource(path: Sourced, isNeeded: boolean): boolean;
  load(reference: Sourced): Promise<Sourced>;
}

/** A path under one of these keys, however deep, is text. */
const TEXT_KEYS = new Set(
  "title description tags listen epics inputs set faults workflow driver drivers command output".split(" "),
);

/** What a path means where it stands: text, a file's data, or data only if its extension says so. */
type Meaning = "text" | "data" | "either";

function meaningOf(key: string, { value }: Sourced, holder: Sourced, types: Expansion["types"]): Meaning {
  // In a case's parameters and in a setting, the key is DEVICE.PARAM.
  const param = key.split(".").at(-1)!;
  const schemasIn = ({ params }: DeviceType): z.ZodType[] =>
    Object.hasOwn(params.shape, param) ? [params.shape[param] as z.ZodType] : [];
  const unlessText = (schemas: z.ZodType[]): Meaning =>
    typeof value === "string" && schemas.length > 0 && schemas.every((one) => !one.safeParse(value).success)
      ? "data"
      : "either";
  const type = types.get(holder.parts?.get("type")?.value as string);
  if (type && schemasIn(type).length > 0) return takesText(schemasIn(type)[0]) ? "text" : unlessText(schemasIn(type));
  if (key.split(".").some((part, index) => TEXT_KEYS.has(part) && (index > 0 || part === key))) return "text";
  // Without a type it may amend any device.
  const schemas = [...types.values()].flatMap(schemasIn);
  const isText = schemas.some((schema) => metaOf(schema).format === "path") ||
    param !== key && schemas.length > 0 && schemas.every(takesText);
  return isText ? "text" : param !== key ? unlessText(schemas) : "either";
}

type Named = { name: string };

const isMechanism = (value: unknown): value is { species: Named[]; reactions: unknown[] } =>
  isMapping(value) && Array.isArray(value.reactions) && Array.isArray(value.species) &&
  value.species.every((one) => typeof one?.name === "string");

/** Thermodynamic data laid over reactions must replace neither them nor their species. */
function mergedOver(earlier: Sourced, later: Sourced): Sourced {
  const [a, b] = [earlier.value, later.value];
  if (!isMechanism(a) || !isMechanism(b)) return merged(earlier, later);
  const species = new Map<string, Named>();
  for (const one of [...a.species, ...b.species]) species.set(one.name, { ...species.get(one.name), ...one });
  const lists = { species: [...species.values()], reactions: b.reactions.length > 0 ? b.reactions : a.reactions };
  return merged(merged(earlier, later), sourced(lists, later.at));
}

async function merge(given: Sourced, expansion: Expansion): Promise<Sourced> {
  const parts = partsOf(given);
  const layers = Array.isArray(given.value) ? [...parts.values()] : [parts.get("source"), parts.get("with")];
  if (layers.length === 0 || layers.includes(undefined) || parts.size !== layers.length) {
    throw refusal(
      given.keyAt,
      '$merge takes "source" and "with", or a list',
      "For example: $merge: [./a.yaml, ./b.yaml]",
    );
  }
  let result: Sourced | undefined;
  for (const layer of layers) {
    const later = await walk(layer!, expansion, "either");
    // Text cannot be merged, so it is a path or a resource's name.
    const loaded = typeof later.value === "string" ? await expansion.load(later) : later;
    result = result ? mergedOver(result, loaded) : loaded;
  }
  return result!;
}

async function runMacro(macro: string, node: Sourced, expansion: Expansion, skipped?: Sourced): Promise<Sourced> {
  const given = partsOf(node).get(macro)!;
  const beside = new Map([...partsOf(node)].filter(([, part]) => part !== given && part !== skipped));
  if (macro === "$merge") {
    const layers = await merge(given, expansion);
    return beside.size > 0 ? merged(layers, await walk(sourcedMap(beside, node.at), expansion, "either")) : layers;
  }
  const allowed = macro === "$resource" ? ["column", "columns"] : [];
  for (const [key, { keyAt }] of beside) {
    if (allowed.includes(key) && beside.size === 1) continue;
    const also = allowed.length > 0 ? 'It may have "column" or "columns" beside it. ' : "";
    throw refusal(keyAt ?? node.at, `"${key}" cannot stand beside ${macro}`, `${also}To add keys, use $merge.`);
  }
  if (macro === "$literal") return given;
  if (macro === "$packed") return unpack(given);
  if (given.parts || given.value === null) throw refusal(given.at, "$resource takes a resource's name, or a path");
  const whole = await expansion.load({ ...given, value: given.spelling ?? String(given.value) });
  const choice = beside.get("column") ?? beside.get("columns");
  if (!choice) return whole;
  const chosen = chooseColumns(whole.value, choice);
  return sourced(beside.has("column") ? chosen[0].values : tableOf(chosen), node.at);
}

async function walk(node: Sourced, expansion: Expansion, meaning: Meaning, skipped?: Sourced): Promise<Sourced> {
  if (node === skipped || !holdsMacros(node.value)) return node;
  if (typeof node.value === "string") {
    if (meaning === "text" || !expansion.isResource(node, meaning === "data")) return node;
    // With its spelling it is the path again, should a part hand it to a parameter that takes only text.
    return { ...await expansion.load(node), at: node.at, keyAt: node.keyAt, spelling: node.value };
  }
  const written = partsOf(node);
  const macro = MACROS.find((macro) => written.has(macro));
  if (macro) return { ...await runMacro(macro, node, expansion, skipped), at: node.at, keyAt: node.keyAt };

  const parts = new Map(written);
  const isList = Array.isArray(node.value);
  for (const [key, part] of written) {
    const meant = key[0] === "$" && nearest(key, MACROS);
    if (meant) throw refusal(part.keyAt, `there is no macro ${key}`, `Did you mean "${meant}"?`);
    if (!holdsMacros(part.value)) continue;
    // A device may be called "view" or "file", so a key does not make text of an entry with a type.
    const inner = part.parts?.has("type")
      ? "either"
      : meaning === "text" || isList
      ? meaning
      : meaningOf(key, part, node, expansion.types);
    parts.set(key, await expansion.problems.attemptAsync(() => walk(part, expansion, inner, skipped)) ?? part);
  }
  return { ...node, parts, value: isList ? Array.from(parts.values(), ({ value }) => value) : sourcedMap(parts).value };
}

/** The value with each macro replaced by what it stands for, but for those in `skipped`. Faults go to the problems. */
export async function expand(root: Sourced, expansion: Expansion, skipped?: Sourced): Promise<Sourced> {
  return await expansion.problems.attemptAsync(() => walk(root, expansion, "either", skipped)) ?? root;
}
