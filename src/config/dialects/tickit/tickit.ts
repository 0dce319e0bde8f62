import { isMapping, type Problems, type Sourced, sourcedMap, suggest, z } from "../../../spec/mod.ts";
import { pyYaml } from "../../../storage/mod.ts";
import { brokenComponent, type ComponentDraft, type Dialect, type WireDraft } from "../../draft.ts";
import { paramsOf, PeerKeys } from "../peer_keys.ts";
import { CORE_TYPES } from "./core_types.ts";
import { DEVICE_TYPES } from "./device_types.ts";
import { lowerEpics, type Lowering, text } from "./lowering.ts";
import { className, DEVICE_SIMULATION, unwrapDevice } from "./oldest_form.ts";

/** By dotted name. The modules are never imported. tickit-devices was once part of tickit, under `tickit.devices`. */
const TYPES = new Map<string, Lowering>([
  ...Object.entries(CORE_TYPES),
  ...["tickit_devices", "tickit.devices"].flatMap((home) =>
    Object.entries(DEVICE_TYPES).map(([name, lowering]) => [`${home}.${name}`, lowering] as const)
  ),
]);

const SHORT_WIRE = /^[^:]+:[^:]+$/;

const wire = z.union([
  z.object({ component: text, port: text }),
  z.tuple([text, text]).transform(([component, port]) => ({ component, port })),
  z.string().regex(SHORT_WIRE).transform((text) => ({ component: text.split(":")[0], port: text.split(":")[1] })),
], { error: "must name an output: { component: NAME, port: NAME }, or NAME:PORT" });

const wiring = z.record(z.string(), wire).nullish();
const typeName = z.string();

/** The type and the other keys, from `{type: T, …}` or from the keyed spelling `{T: {…}}`. */
function splitEntry(item: Sourced, problems: Problems): { type?: Sourced; entry: Sourced } {
  const [first, ...others] = item.parts!;
  if (first && others.length === 0 && isMapping(first[1].value) && first[0] !== "inputs") {
    return { type: { value: first[0], at: first[1].keyAt }, entry: first[1] };
  }
  if (first?.[0].includes(".") && !item.parts!.has("type")) {
    problems.error(
      first[1].keyAt,
      `the keys of this ${first[0]} are not under it`,
      "Indent them further than its name.",
    );
    return { entry: item };
  }
  return { type: new PeerKeys("the component", item, problems).take("type", typeName), entry: item };
}

function lowerWires(keys: PeerKeys, key: string): Map<string, WireDraft> {
  const entries = Object.entries(keys.take(key, wiring)?.value ?? {});
  const at = (port: string): Sourced["at"] => keys.raw(key)!.parts!.get(port)!.at;
  return new Map(entries.map(([port, from]) => [port, { from, at: at(port), tolerates: { missing: "port" } }]));
}

/** tickit's tutorial prints a sink whose wire stands beside an empty `inputs`, and the run in which that wire works. */
function indentWires(entry: Sourced, problems: Problems): Sourced {
  const inputs = entry.parts!.get("inputs");
  const strays = [...entry.parts!].filter(([key, { value }]) => key !== "name" && SHORT_WIRE.test(String(value)));
  if (inputs?.value !== null || strays.length === 0) return entry;
  for (const [key, { keyAt }] of strays) {
    problems.warn(keyAt, `"${key}" is taken for an input`, 'Indent it under "inputs".');
  }
  const rest = [...entry.parts!].filter(([key]) => !strays.some(([stray]) => stray === key));
  return sourcedMap([...rest, ["inputs", sourcedMap(strays, inputs.at)]], entry.at);
}

/** A plug-in may bring the type, under its dotted name, and then gets the keys as they are. */
function foreignComponent(
  name: Sourced,
  type: Sourced,
  entry: Sourced,
  inputs: Map<string, WireDraft>,
): ComponentDraft {
  const params = sourcedMap([...entry.parts!].filter(([key]) => !["type", "name", "inputs"].includes(key)), name.at);
  const alike = [...TYPES.keys()].find((known) => className(known) === className(type.value as string));
  const hint = alike
    ? `Did you mean "${alike}"?`
    : suggest(type.value as string, TYPES.keys(), "tickit types", { most: 8 });
  const unknownType = {
    message: `${name.value} has the type ${type.value}, which beamtwin cannot simulate`,
    hint: `${hint} Python is never imported; a --plugin can define a type of this name.`,
  };
  return { name: name.value as string, at: name.at, type, params, inputs, unknownType };
}

function lowerComponent(item: Sourced, problems: Problems): ComponentDraft[] {
  if (!isMapping(item.value)) {
    problems.error(item.at, "a component must be a mapping with type, name and inputs");
    return [];
  }
  const split = splitEntry(item, problems);
  const { type, entry, listens } = split.type?.value === DEVICE_SIMULATION
    ? unwrapDevice(split.entry, problems)
    : { ...split, listens: true };
  const named = new PeerKeys("the component", entry, problems).take("name", text);
  if (!named) return [];
  const { value: name, at } = named;
  if (!type) return [brokenComponent(name, at)];

  const lowering = TYPES.get(type.value as string);
  const keys = new PeerKeys(name, lowering?.type === "sink" ? indentWires(entry, problems) : entry, problems);
  const inputs = lowerWires(keys, "inputs");
  if (!lowering) return [foreignComponent(named, type, entry, inputs)];
  keys.accept("type", "name");
  const listeners = Object.entries(listens && lowering.listen?.(keys, at) || {});
  const list = lowering.holds && keys.take("components", z.array(z.unknown())) && keys.raw("components");
  const integers = lowering.integers?.(keys);
  const draft: ComponentDraft = {
    name,
    at,
    type: { value: lowering.type, at: type.at },
    params: paramsOf(named, lowering.params?.(keys, named) ?? {}, lowering.fixed),
    inputs,
    portNames: lowering.portNames,
    integers: integers?.length ? integers : undefined,
    listen: listeners.length === 0
      ? undefined
      : sourcedMap(listeners.map(([key, given]) => [key, sourcedMap(Object.entries(given), at)]), at),
    epics: listens && lowering.epics ? lowerEpics(lowering.epics, keys, at) : undefined,
    contents: list ? { components: lowerList(list, problems), expose: lowerWires(keys, "expose") } : undefined,
  };
  keys.reportRest("warn");
  return [keys.faulty ? brokenComponent(name, at) : draft];
}

function lowerList(list: Sourced, problems: Problems): ComponentDraft[] {
  const components = new Map<string, ComponentDraft>();
  for (const component of [...list.parts!.values()].flatMap((item) => lowerComponent(item, problems))) {
    const first = components.get(component.name);
    const { name, at } = component;
    if (first) problems.error(at, `"${name}" already names the component on line ${first.at?.line}`, "Rename one.");
    else components.set(name, component);
  }
  return [...components.values()];
}

/** Traces know a device inside a system by its plain name, as in tickit, unless another has that name too. */
function withPlainNames(components: readonly ComponentDraft[]): readonly ComponentDraft[] {
  const all = (list: readonly ComponentDraft[]): ComponentDraft[] =>
    list.flatMap((component) => [component, ...all(component.contents?.components ?? [])]);
  const uses = Map.groupBy(all(components), ({ name }) => name);
  const rename = (component: ComponentDraft, inner: boolean): ComponentDraft => {
    const { name, contents } = component;
    if (contents) {
      return {
        ...component,
        contents: { ...contents, components: contents.components.map((each) => rename(each, true)) },
      };
    }
    return inner && uses.get(name)!.length === 1 ? { ...component, traceName: name } : component;
  };
  return components.map((component) => rename(component, false));
}

/** tickit's list of components, in the current, the keyed and the oldest spelling. */
export const tickit: Dialect = {
  rules: { scalars: pyYaml, repeatedKey: "warn" },
  recognises: ({ value }) => Array.isArray(value),
  lower: (root, problems) => ({ components: withPlainNames(lowerList(root, problems)) }),
};
