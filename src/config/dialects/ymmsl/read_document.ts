import { resolve } from "node:path";
import {
  type CheckpointSpec,
  checkpointsSchema,
  NO_CHECKPOINTS,
  type Place,
  type Problems,
  programFault,
  programShape,
  resourcesSchema,
  type SettingValue,
  type Sourced,
  sourcedMap,
  traitsShape,
  z,
} from "../../../spec/mod.ts";
import { pathAt } from "../../file_path.ts";
import { checkEntry, entriesOf, IDENTIFIER, itemsOf, namedEntries, warnOfRepeats } from "./entries.ts";
import { type Interface, readInterface } from "./interface.ts";
import { type Model, readModel } from "./read_model.ts";
import { readSettings, REFERENCE } from "./settings.ts";

export interface Program extends Interface {
  /** How it starts, under the keys of both yMMSL and the device. Undefined if that has been refused. */
  readonly keys?: Readonly<Record<string, unknown>>;
  readonly isOld: boolean;
}

export interface Placed<Value> {
  readonly value: Value;
  readonly at?: Place;
}

/** One yMMSL file, or several laid over each other, in the terms of v0.2. */
export interface Document {
  /** Its model, if it has one, is from v0.1. */
  readonly isOld: boolean;
  readonly description: string;
  readonly imports: readonly { readonly module: string; readonly name: string; readonly at?: Place }[];
  readonly models: ReadonlyMap<string, Model>;
  readonly custom: ReadonlyMap<string, Placed<string | null>>;
  readonly settings: ReadonlyMap<string, Placed<SettingValue>>;
  readonly programs: ReadonlyMap<string, Program>;
  /** Later entries come last. The keys of old ones lack the model's name. */
  readonly resources: ReadonlyMap<string, Placed<object> & { readonly isOld: boolean }>;
  readonly checkpoints: CheckpointSpec;
  /** As they were written, which is how they are saved. */
  readonly resume: ReadonlyMap<string, Placed<string>>;
}

const OLD_KEYS = ["model", "implementations"];
const NEW_KEYS = ["imports", "models", "custom_implementations", "programs"];
const CHOICES = ["base_env", "execution_model", "keeps_state_for_next_use"];

function readPrograms(root: Sourced, isOld: boolean, problems: Problems): [string, Program][] {
  const { folder: _, ...start } = programShape();
  const later = z.unknown().optional();
  const newer = { ports: later, supported_settings: later, description: z.string().optional() };
  const whole = z.strictObject({ ...start, ...traitsShape(), ...newer });
  const schema = isOld
    ? whole.omit({ ports: true, supported_settings: true, description: true }) as typeof whole
    : whole;
  return namedEntries(root, isOld ? "implementations" : "programs", problems, "script").map(([name, entry]) => {
    const parts = Array.from(entry.parts ?? [], ([key, part]): [string, Sourced] => {
      if (CHOICES.includes(key) && part.value) return [key, { ...part, value: String(part.value).toLowerCase() }];
      // Arguments stay as they were spelled: 010, 1.50 and true.
      const words = key === "args" && part.value !== null && itemsOf(part).map(({ spelling }) => spelling);
      return [key, words ? { ...part, value: part.parts ? words : words[0] } : part];
    });
    const read = checkEntry(schema, entry.parts ? sourcedMap(parts, entry.keyAt) : entry, name, problems);
    const { ports: _ports, supported_settings: _supported, description, ...keys } = read ?? {};
    const fault = read &&
      (read.executable === undefined && read.script === undefined && read.execution_model !== "manual"
        ? 'must have an "executable" or a "script"'
        : programFault(read));
    if (fault) problems.error(entry.keyAt, `${name} ${fault}`);
    return [name, {
      ...readInterface(name, entry, description, problems),
      keys: read && !fault ? keys : undefined,
      isOld,
    }];
  });
}

function readImports({ parts }: Sourced, problems: Problems): Document["imports"] {
  const section = parts!.get("imports");
  return (section?.value ? itemsOf(section) : []).flatMap(({ value, at }) => {
    const [, module, name] = /^\s*from\s+([A-Za-z_][\w.]*)\s+import\s+implementation\s+(\w+)\s*$/.exec(`${value}`) ??
      [];
    if (name && Array.isArray(section!.value)) return [{ module, name, at }];
    problems.error(
      at,
      "an import is an item of a list, with a dash",
      "For example: - from a.b import implementation x",
    );
    return [];
  });
}

function readModels(root: Sourced, isOld: boolean, problems: Problems): [string, Sourced][] {
  if (!isOld) return namedEntries(root, "models", problems);
  const model = root.parts!.get("model");
  if (!model?.value) return [];
  const { spelling: name = "model", at } = model.parts?.get("name") ?? {};
  if (!IDENTIFIER.test(name)) {
    problems.error(at, `"${name}" cannot name a model`, "Use letters, digits and underscores.");
  }
  return [[name, model]];
}

export function readDocument(root: Sourced, problems: Problems): Document {
  const version = root.parts!.get("ymmsl_version");
  const isOld = version ? version.value === "v0.1" : OLD_KEYS.some((key) => root.parts!.has(key));
  if (!isOld && version?.value !== "v0.2") {
    const hint = `Write "ymmsl_version: ${isOld ? "v0.1" : "v0.2"}".`;
    problems.error(version?.at ?? root.at, "ymmsl_version must be v0.1 or v0.2", hint);
  } else if (!version) problems.error(root.at, "ymmsl_version is missing", 'Start with "ymmsl_version: v0.1".');
  warnOfRepeats(root, problems);
  const foreign = isOld ? NEW_KEYS : OLD_KEYS;
  for (const key of foreign.filter((key) => root.parts!.has(key))) {
    const hint = 'v0.1 has "model" and "implementations", where v0.2 has "models" and "programs".';
    problems.error(root.parts!.get(key)!.keyAt, `"${key}" is not a key of yMMSL ${isOld ? "v0.1" : "v0.2"}`, hint);
  }
  const sections = ["ymmsl_version", "settings", "resources", "resume", ...isOld ? OLD_KEYS : NEW_KEYS];
  const own = sourcedMap([...root.parts!].filter(([key]) => !foreign.includes(key)), root.at);
  const schema = z.strictObject({
    ...Object.fromEntries(sections.map((key) => [key, z.unknown().optional()])),
    description: z.string().optional(),
    checkpoints: checkpointsSchema.optional(),
  });
  const { description = "", checkpoints = NO_CHECKPOINTS } = checkEntry(schema, own, "", problems) ?? {};

  const settings = new Map(entriesOf(own, "settings", problems));
  const resources = resourcesSchema();
  return {
    isOld,
    description,
    checkpoints,
    imports: readImports(own, problems),
    models: new Map(
      readModels(own, isOld, problems).map(([name, entry]) => [name, readModel(name, entry, isOld, problems)]),
    ),
    custom: new Map(
      entriesOf(own, "custom_implementations", problems)
        .map(([key, { value, keyAt }]) => [key, { value: value === null ? null : String(value), at: keyAt }]),
    ),
    settings: new Map(
      Array.from(readSettings(settings, problems), ([name, value]) => [name, { value, at: settings.get(name)!.at }]),
    ),
    programs: new Map(readPrograms(own, isOld, problems)),
    resources: new Map(
      namedEntries(own, "resources", problems, undefined, REFERENCE).flatMap(([name, entry]) => {
        const value = checkEntry(resources, entry, `resources.${name}`, problems);
        return value ? [[name, { value, at: entry.keyAt, isOld }]] : [];
      }),
    ),
    resume: readResume(entriesOf(own, "resume", problems), problems),
  };
}

export function readResume(entries: Iterable<[string, Sourced]>, problems: Problems): Document["resume"] {
  const resume = new Map<string, Placed<string>>();
  for (const [name, { value, at }] of entries) {
    if (typeof value === "string") resume.set(name, { value, at });
    else problems.error(at, `resume.${name} must be the path of a snapshot`);
  }
  return resume;
}

export function snapshotPaths(resume: Document["resume"]): Map<string, string> {
  return new Map(Array.from(resume, ([name, { value, at }]) => [name, resolve(pathAt(value, at))]));
}
