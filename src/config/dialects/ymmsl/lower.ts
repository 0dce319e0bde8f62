import { dirname, resolve } from "node:path";
import { listNames, type Problems, SETTINGS_PORT, sourced, suggest, writeCheckpoints } from "../../../spec/mod.ts";
import { brokenComponent, type ComponentDraft, type Draft } from "../../draft.ts";
import { splitEnd } from "./check_conduits.ts";
import { FlatModel, interfaceOf, type Placement } from "./flatten.ts";
import { type Document, snapshotPaths } from "./read_document.ts";
import type { Conduit } from "./read_model.ts";
import { Importer, type ModelInScope, type Scope } from "./scope.ts";
import { typeOfSetting } from "./settings.ts";

/** The models that no other uses. */
function outermost(scope: Scope): ModelInScope[] {
  const models = [...scope.values()].filter((one) => "model" in one);
  const used = new Set<unknown>();
  for (const { model, scope, overrides } of models) {
    for (const { implementation } of model.components.values()) used.add(scope.get(implementation?.name ?? ""));
    for (const override of overrides.values()) used.add(override.with);
  }
  const free = models.filter((one) => !used.has(one));
  // Where each is inside another, flattening any will show the loop.
  return free.length > 0 ? free : models.slice(0, 1);
}

/** Checks each setting that is the nearest of its name to some instance against the type that is supported there. */
function checkSettings({ settings }: Document, components: readonly Placement[], problems: Problems): void {
  const byName = Map.groupBy(settings.keys(), (key) => splitEnd(key)[1]);
  const reported = new Set<string>();
  for (const { name: component, found } of components) {
    for (const [name, { type }] of found ? interfaceOf(found).supported : []) {
      const scopes = (byName.get(name) ?? []).map((key) => splitEnd(key)[0]);
      const nearest = scopes.filter((scope) => !scope || `${component}.`.startsWith(`${scope}.`))
        .sort((a, b) => a.length - b.length).slice(-1);
      for (const scope of [...nearest, ...scopes.filter((scope) => scope.startsWith(`${component}[`))]) {
        const key = scope ? `${scope}.${name}` : name;
        const { value, at } = settings.get(key)!;
        const actual = typeOfSetting(value);
        if (actual === type || reported.has(key)) continue;
        reported.add(key);
        const hint = type === "float" && actual === "int" ? `Write ${value}.0.` : undefined;
        problems.error(at, `the setting ${key} is of type ${actual}, but ${component} takes ${type}`, hint);
      }
    }
  }
}

/** By component. A key has the model's name in front, except in v0.1 and in files for MUSCLE3 0.9. */
function resourcesOf(
  { resources }: Document,
  roots: string[],
  flat: FlatModel,
  problems: Problems,
): Map<string, object> {
  const names = new Set(flat.all.map(({ name }) => name));
  const found = new Map<string, object>();
  for (const [key, { value, at, isOld }] of resources) {
    const inner = key.startsWith(`${roots[0]}.`) ? [key.slice(roots[0].length + 1)] : [];
    const name = (isOld ? [key, ...inner] : [...inner, key]).find((name) => names.has(name));
    if (name) found.set(name, value);
    else if (!roots.slice(1).includes(key.split(".")[0])) {
      const hint = problems.hint(() => suggest(inner[0] ?? key, names, "Components"));
      problems.warn(at, `there is no component ${key}, so its resources have no effect`, hint);
    }
  }
  return found;
}

function portsOf({ ports }: Placement, incoming: readonly Conduit[], outgoing: readonly Conduit[]): object {
  if (ports) {
    const byOperator = Object.entries(Object.groupBy(ports.keys(), (name) => ports.get(name)!.operator));
    const timelines = [...ports].flatMap(([name, { timeline }]) => timeline ? [[name, timeline]] : []);
    return {
      ports: Object.fromEntries(byOperator),
      ...timelines.length > 0 && { timelines: Object.fromEntries(timelines) },
    };
  }
  const receives = incoming.map(({ receiver }) => splitEnd(receiver)[1]).filter((port) => port !== SETTINGS_PORT);
  return { ports: { receives, sends: [...new Set(outgoing.map(({ sender }) => splitEnd(sender)[1]))] } };
}

function lowerComponents(flat: FlatModel, resources: Map<string, object>, shared: object): ComponentDraft[] {
  const [into, outOf] = (["receiver", "sender"] as const)
    .map((end) => Map.groupBy(flat.conduits, (conduit) => splitEnd(conduit[end])[0]));
  return flat.components.map((component) => {
    const { name, at, found, multiplicity } = component;
    const { program, fullName } = found && "program" in found ? found : { fullName: component.implementation?.name };
    const incoming = into.get(name) ?? [];
    const filters = incoming.flatMap(({ receiver, filters }) =>
      filters.length > 0 ? [[splitEnd(receiver)[1], filters]] : []
    );
    const params = {
      ...fullName && { implementation: fullName },
      ...program && { ...program.keys, folder: resolve(dirname(program.at!.file)) },
      ...portsOf(
        { ...component, ports: component.ports ?? (program?.ports.size ? program.ports : undefined) },
        incoming,
        outOf.get(name) ?? [],
      ),
      ...filters.length > 0 && { filters: Object.fromEntries(filters) },
      ...resources.has(name) && { resources: resources.get(name) },
      ...shared,
      multiplicity,
    };
    const inputs = incoming.map(({ sender, receiver, at }) => {
      const [component, port] = splitEnd(sender);
      return [splitEnd(receiver)[1], { from: { component, port }, at }] as const;
    });
    const description = component.description?.trim() || undefined;
    return { name, at, description, type: sourced("muscle", at), params: sourced(params, at), inputs: new Map(inputs) };
  });
}

/** The files' outermost model, or the one that is `chosen`, as components and wires. */
export function lowerDocument(document: Document, chosen: string | undefined, problems: Problems): Draft {
  const { checkpoints } = document;
  const resume = snapshotPaths(document.resume);
  const settings = new Map(Array.from(document.settings, ([name, { value }]) => [name, value]));
  const importer = new Importer(problems);
  const { inParts } = importer;
  const scope = importer.scopeOf(document);
  const roots = outermost(scope);
  const names = roots.map(({ model }) => model.name);
  const root = chosen === undefined ? roots[0] : scope.get(chosen);
  if (!root || !("model" in root)) {
    if (chosen !== undefined) {
      problems.error(undefined, `there is no model "${chosen}"`, `Models: ${listNames(names)}.`);
    }
    return { components: [], checkpoints, workflow: { settings, resume } };
  }
  const { name } = root.model;
  const others = roots.filter((one) => one !== root);
  const rivals = others.map(({ model }) => model.name);
  const hasPrograms = [...scope.values()].some((one) => "program" in one);
  const flat = new FlatModel(root, hasPrograms, problems, inParts);
  if (chosen === undefined && others.length > 0) {
    // For their faults alone.
    for (const other of others) new FlatModel(other, hasPrograms, problems, inParts);
    inParts.error(root.model.at, `there are several outermost models: ${listNames(names)}`, "Choose one with --model.");
  }
  checkSettings(document, flat.all, problems);
  const resources = resourcesOf(document, [name, ...rivals], flat, problems);
  const isFaulty = problems.all.some(({ severity }) => severity === "error");
  return {
    // What is wrong has been said in yMMSL's words, and would be said again in the devices'.
    components: isFaulty
      ? flat.components.map(({ name, at }) => brokenComponent(name, at))
      : lowerComponents(flat, resources, writeCheckpoints(checkpoints) ? { snapshots: true } : {}),
    checkpoints,
    workflow: { name, settings, resume, matching: flat.matching, obstacles: inParts.errors },
  };
}
