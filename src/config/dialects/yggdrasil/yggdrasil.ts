import { resolve } from "node:path";
import { isMapping, type Problems, type Sourced } from "../../../spec/mod.ts";
import { pyYaml, YamlFile } from "../../../storage/mod.ts";
import type { Dialect, Draft } from "../../draft.ts";
import { pathFrom } from "../../file_path.ts";
import { readText } from "../../read_text.ts";
import type { ChannelEntry } from "./channels.ts";
import { connectionOf, impliedConnections } from "./connections.ts";
import { Entry, itemsOf, mapOf } from "./entries.ts";
import { type ModelEntry, modelOf } from "./models.ts";
import { fillTemplate } from "./mustache.ts";
import { Wiring } from "./wiring.ts";

const KEYS = ["model", "models", "connection", "connections", "include"];

export const yggdrasil: Dialect = {
  rules: { scalars: pyYaml, repeatedKey: "warn" },
  recognises: ({ value }) => isMapping(value) && !("devices" in value) && KEYS.some((key) => key in value),
  lower: (root) => ({ components: [], yggdrasil: root }),
};

/** The files and all that they include, each once. */
function withIncludes(roots: readonly Sourced[], problems: Problems): Entry[] {
  const files = new Map(roots.map((root) => [resolve(root.at!.file), root]));
  return Array.from(files.values(), (root) => {
    const entry = new Entry("the file", root, problems);
    for (const { value, at } of itemsOf(entry.raw("include"))) {
      const path = pathFrom(String(value), at!.file);
      if (files.has(resolve(path))) continue;
      problems.attempt(() => {
        const included = new YamlFile(path, fillTemplate(path, readText(path, problems, at), problems)).read(
          yggdrasil.rules,
          problems,
        );
        if (isMapping(included.value)) files.set(resolve(path), included);
        else problems.error(at, `${path} is not a yggdrasil file`);
      });
    }
    entry.accept("models", "connections", "working_dir");
    entry.reportRest("error");
    return entry;
  });
}

/** The items under a key of all the files, each with the folder that its paths start from. */
function listed(files: readonly Entry[], key: string): [Sourced, string][] {
  return files.flatMap((file) => itemsOf(file.raw(key)).map((item): [Sourced, string] => [item, file.folder()]));
}

/** A timesync that models join and that no file declares has the defaults. `taken` are the other dialects' names. */
function modelsIn(files: readonly Entry[], taken: readonly string[], problems: Problems): ModelEntry[] {
  const models = new Map<string, ModelEntry>();
  for (const [written, folder] of listed(files, "models")) {
    const model = modelOf(written, folder, problems);
    const earlier = model && models.get(model.name)?.params.at;
    if (earlier) {
      problems.error(written.at, `there is a model named ${model.name} already, at ${earlier.file}:${earlier.line}`);
    } else if (model) models.set(model.name, model);
  }
  const joins = [...models.values()].flatMap(({ params }) => itemsOf(params.parts!.get("timesync")));
  for (const [name, [{ at }, second]] of Map.groupBy(joins, ({ value }) => String(value))) {
    if (models.has(name) || taken.includes(name)) continue;
    if (!second && name !== "timesync") problems.warn(at, `no other model joins the timesync "${name}"`);
    models.set(name, { name, type: "timesync", params: mapOf(at, {}), inputs: [], outputs: [] });
  }
  return [...models.values()];
}

/** The yggdrasil files make one integration, which is lowered in the place of the first. Undefined if it has errors. */
export function joinYggdrasil(drafts: Draft[], problems: Problems): Draft[] | undefined {
  const first = drafts.findIndex((draft) => draft.yggdrasil);
  if (first < 0) return drafts;
  const errors = problems.errors.length;
  const files = withIncludes(drafts.flatMap((draft) => draft.yggdrasil ?? []), problems);
  const others = drafts.flatMap(({ components }) => components);
  const models = modelsIn(files, others.filter(({ type }) => type).map(({ name }) => name), problems);
  const given = listed(files, "connections").flatMap(([one, folder]) =>
    connectionOf(one, folder, models, problems) ?? []
  );
  // Whatever has a fault would also be reported as connected to nothing.
  if (problems.errors.length > errors) return undefined;
  const sources = new Set(others.flatMap(({ inputs }) => Array.from(inputs.values(), (wire) => wire?.from)));
  const ends = given.flatMap(({ sources, targets }) => [...sources, ...targets]);
  const overlaid = models.flatMap(({ name: model, inputs, outputs }) => [
    ...inputs.filter(({ name }) => others.some((other) => other.name === model && other.inputs.get(name))),
    ...outputs.filter(({ name }) => sources.has(`${model}.${name}`) || sources.has(model)),
  ]);
  const connected = new Set([...ends.flatMap(({ channel }) => channel ?? []), ...overlaid]);
  const wiring = new Wiring(models);
  for (const connection of [...given, ...impliedConnections(models, connected)]) wiring.connect(connection);
  // Beside devices an output is also a signal, which a scan may read.
  const isWanted = (channel: ChannelEntry): boolean =>
    connected.has(channel) || channel.name === "output" && others.some(({ type }) => type);
  return drafts.with(first, { components: wiring.components(isWanted) });
}
