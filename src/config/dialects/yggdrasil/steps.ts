/** Transforms, filters and datatypes, as the steps and shapes of a stream. */

import { isMapping, type Sourced, sourced, sourcedMap, suggest } from "../../../spec/mod.ts";
import { asText, commaList, Entry, itemsOf, listOf, mapOf, pathIn, textsOf } from "./entries.ts";

/** Each kind of transform, with the key that gives it away. */
// deno-fmt-ignore
const TRANSFORMS: Readonly<Record<string, string | undefined>> = {
  statement: "statement", function: "function", select_fields: "selected", select_scalar: "index", map_fields: "map",
  filter: "filter", map: undefined, array: undefined, pandas: undefined, iterate: undefined, direct: undefined,
};
const TYPE_KEYS = ["type", "subtype", "precision", "units", "length", "shape", "items", "properties", "allowSingular"];

/** `FILE.py:NAME` with an absolute path; a module's name stays. */
export function functionIn(folder: string, part: Sourced): Sourced {
  const [, file, name] = /^(.*\.py)(:[^:]*)$/.exec(String(part.value)) ?? [];
  return file ? { ...part, value: pathIn(folder, file) + name } : part;
}

function stepsOf(written: Sourced, isFilter: boolean, around: Entry, folder: string): Sourced[] {
  const typeKey = isFilter ? "filtertype" : "transformtype";
  const text = typeof written.value === "string" ? written.value : "";
  const shortFor = text.includes("%x%") ? "statement" : text.includes(":") ? "function" : typeKey;
  const entry = new Entry(`${around.owner}'s ${isFilter ? "filter" : "transform"}`, written, around.problems, shortFor);
  const kinds = isFilter ? ["statement", "function", "direct"] : Object.keys(TRANSFORMS);
  const kind = entry.text(typeKey) ?? kinds.find((kind) => entry.parts.has(TRANSFORMS[kind]!));
  if (!kinds.includes(kind!)) {
    entry.error(
      typeKey,
      `${entry.owner} ${kind ? `is of the unknown kind "${kind}"` : "has no kind"}`,
      suggest(kind ?? "", kinds, "Kinds", { most: 20 }),
    );
    return [];
  }
  const step = (keys: Parameters<typeof mapOf>[1]): Sourced =>
    mapOf(entry.at, { type: isFilter ? `filter_${kind}` : kind, ...keys });
  const own = TRANSFORMS[kind!] && entry.raw(TRANSFORMS[kind!]!) || undefined;
  const order = kind!.startsWith("select") ? commaList(entry.raw("original_order")) : undefined;
  const makers: Readonly<Record<string, () => Sourced[]>> = {
    statement: () => [step({ statement: own && asText(own) })],
    function: () => [step({ function: own && functionIn(folder, own) })],
    select_fields: () => [
      step({ selected: own && listOf(textsOf(own)), single_as_scalar: entry.raw("single_as_scalar") }),
    ],
    select_scalar: () => [step({ index: own })],
    map_fields: () => [step({ map: own })],
    filter: () => stepsOf(own ?? mapOf(entry.at, {}), true, around, folder),
    iterate: () => [step({})],
    direct: () => [],
  };
  const steps = makers[kind!]?.() ?? [step({ field_names: commaList(entry.raw("field_names")) })];
  const original = isFilter ? undefined : entry.raw("original_datatype");
  entry.reportRest("error");
  return [...shapeStep(entry, { field_names: order, datatype: original && datatypeFrom(original) }), ...steps];
}

/** Names of conversions for other languages, which need none here. */
const CONVERTERS: Readonly<Record<string, string>> = { numpy: "array", table: "direct" };

/** An end that sends filters first, and one that receives transforms first. */
export function stepsFor(entry: Entry, side: "sends" | "receives", folder: string): Sourced[] {
  const listed = (key: string): Sourced[] =>
    itemsOf(entry.raw(key)).flatMap((item) => {
      const isConverter = typeof item.value === "string" && Object.hasOwn(CONVERTERS, item.value);
      return stepsOf(
        isConverter ? sourced(CONVERTERS[item.value as string], item.at) : item,
        key === "filter",
        entry,
        folder,
      );
    });
  return side === "sends"
    ? [...listed("filter"), ...listed("send_converter"), ...listed("transform")]
    : [...listed("transform"), ...listed("recv_converter"), ...listed("filter")];
}

/** A type's name alone stands for a datatype, at any depth. */
export function datatypeFrom(written: Sourced): Sourced {
  if (typeof written.value === "string") return mapOf(written.at, { type: written });
  if (Array.isArray(written.value)) return listOf(itemsOf(written).map(datatypeFrom), written.at);
  if (!isMapping(written.value)) return written;
  const inner = (key: string, part: Sourced): Sourced => {
    if (key === "properties" && part.parts) {
      return sourcedMap(part.parts.entries().map(([name, one]) => [name, datatypeFrom(one)]), part.at);
    }
    return key === "items" || key === "additionalProperties"
      ? datatypeFrom(part)
      : key === "units"
      ? asText(part)
      : part;
  };
  return sourcedMap(written.parts!.entries().map(([key, part]) => [key, inner(key, part)]), written.at);
}

/** Its keys may also stand on the entry itself. */
export function datatypeOf(entry: Entry): Sourced | undefined {
  const given = entry.raw("datatype");
  const own = given && datatypeFrom(given);
  const direct = TYPE_KEYS.flatMap((key) => entry.raw(key) ? [[key, entry.raw(key)!] as const] : []);
  return direct.length === 0 ? own : datatypeFrom(sourcedMap([...own?.parts ?? [], ...direct], entry.at));
}

export function labelsOf(entry: Entry): Record<string, Sourced | undefined> {
  return {
    format_str: entry.raw("format_str"),
    field_names: commaList(entry.raw("field_names")),
    field_units: commaList(entry.raw("field_units")),
    as_array: entry.raw("as_array"),
  };
}

/** The step that gives a stream these labels and this datatype, if there are any. */
export function shapeStep(entry: Entry, keys: Record<string, Sourced | undefined>): Sourced[] {
  return Object.values(keys).some(Boolean) ? [mapOf(entry.at, { type: "shape", ...keys })] : [];
}

const COMM_TYPES = ["buffer", "default", "ipc", "mpi", "rest", "rmq", "rmq_async", "value", "zmq"];

/** The keys that choose a transport or tune it. There is one transport, which serves them all. */
export function checkTransport(entry: Entry): void {
  const type = entry.text("commtype") ?? "default";
  if (!COMM_TYPES.includes(type)) {
    entry.error("commtype", `there is no comm type "${type}"`, suggest(type, COMM_TYPES, "Comm types"));
  }
  entry.accept("is_default");
  entry.refuse("for_service", "Integrations cannot be run as services. Give all their files to one run.");
}

/** Methods of yggdrasil's connections that do no more than happens anyway when a model ends. */
// deno-fmt-ignore
const ENDINGS = [
  "pass", "on_model_exit", "close", "close_comm", "stop", "graceful_stop", "terminate", "do_terminate", "cleanup",
  "after_loop", "wait_for_route", "confirm_input", "confirm_output", "drain_input", "drain_output",
];

/** What its `onexit` sets on a channel: it may ask for the count of the messages. */
export function statusKeyOf(entry: Entry): Sourced | undefined {
  const method = entry.text("onexit") ?? "pass";
  if (method === "printStatus") return sourced(true, entry.raw("onexit")!.at);
  if (!ENDINGS.includes(method)) entry.warnIdle("onexit", `${method} is neither printStatus nor a way to end`);
  return undefined;
}
