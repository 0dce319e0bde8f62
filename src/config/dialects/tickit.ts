import { isMapping, type Problems, type Sourced, suggest, z } from "../../spec/mod.ts";
import { brokenComponent, type ComponentDraft, type Dialect, type WireDraft } from "../draft.ts";
import { pyYaml } from "../yaml/scalars.ts";
import { paramsOf, PeerKeys } from "./peer_keys.ts";
import { TICKIT_TYPES } from "./tickit_types.ts";

const name = z.union([z.string(), z.number().transform(String)], { error: "must be text" });

const wire = z.union([
  z.object({ component: name, port: name }),
  z.tuple([name, name]).transform(([component, port]) => ({ component, port })),
  z.string().regex(/^[^:]+:[^:]+$/).transform((text) => ({ component: text.split(":")[0], port: text.split(":")[1] })),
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

function lowerComponent(item: Sourced, problems: Problems): ComponentDraft[] {
  if (!isMapping(item.value)) {
    problems.error(item.at, "a component must be a mapping with type, name and inputs");
    return [];
  }
  const { type, entry } = splitEntry(item, problems);
  const named = new PeerKeys("the component", entry, problems).take("name", name);
  if (!named) return [];
  const lowering = TICKIT_TYPES.get(type?.value as string);
  if (!type || !lowering) {
    if (type) {
      const hint = suggest(type.value as string, TICKIT_TYPES.keys(), "tickit types", { most: 40 });
      problems.error(type.at, `${named.value} is a ${type.value}, which beamtwin cannot simulate`, hint);
    }
    return [brokenComponent(named.value, named.at)];
  }

  const keys = new PeerKeys(named.value, entry, problems);
  keys.accept("type", "name");
  const inputs = new Map<string, WireDraft>();
  for (const [port, from] of Object.entries(keys.take("inputs", wiring)?.value ?? {})) {
    inputs.set(port, { from, at: keys.raw("inputs")!.parts!.get(port)!.at, tolerates: { missing: "port" } });
  }
  const params = paramsOf(named, lowering.params?.(keys) ?? {}, lowering.fixed);
  keys.reportRest("warn");
  if (keys.faulty) return [brokenComponent(named.value, named.at)];
  const lowered = { value: lowering.type, at: type.at };
  return [{ name: named.value, at: named.at, type: lowered, params, inputs, portNames: lowering.portNames }];
}

/** tickit's list of components, in the current and the keyed spelling. */
export const tickit: Dialect = {
  rules: { scalars: pyYaml, repeatedKey: "warn" },
  recognises: ({ value }) => Array.isArray(value),
  lower(root, problems) {
    const components = new Map<string, ComponentDraft>();
    for (const component of [...root.parts!.values()].flatMap((item) => lowerComponent(item, problems))) {
      const first = components.get(component.name);
      if (first) {
        problems.error(
          component.at,
          `"${component.name}" already names the component on line ${first.at?.line}`,
          "Rename one.",
        );
      } else components.set(component.name, component);
    }
    return { components: [...components.values()] };
  },
};
