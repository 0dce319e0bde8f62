import { planScan } from "../acquisition/mod.ts";
import type { DeviceType } from "../kernel/mod.ts";
import {
  type ComponentSpec,
  InputError,
  type Mention,
  type Problem,
  Problems,
  type ScanSpec,
  type Spec,
  splitAddress,
} from "../spec/mod.ts";
import { DIALECTS } from "./dialects/mod.ts";
import { native } from "./dialects/native.ts";
import type { ComponentDraft, Draft } from "./draft.ts";
import { amend, applySetting } from "./merge_drafts.ts";
import { readText } from "./read_text.ts";
import { resolveComponent } from "./resolve_components.ts";
import { resolveWires, type System } from "./resolve_wires.ts";
import { YamlFile } from "./yaml/read_yaml.ts";

const MOST_COMPONENTS = 200_000;

/** A path, or a file that is already in memory. */
export type ConfigFile = string | { readonly name: string; readonly text: string };

export interface LoadOptions {
  readonly types: ReadonlyMap<string, DeviceType>;
  /** In place of the files' seed. */
  readonly seed?: number;
  /** Each `DEVICE.PARAM=VALUE`, laid over the files. */
  readonly settings?: readonly string[];
  /** In place of the files' scans. */
  readonly scans?: readonly ScanSpec[];
}

function readDraft(file: ConfigFile, problems: Problems): Draft {
  const yaml = typeof file === "string" ? new YamlFile(file, readText(file)) : new YamlFile(file.name, file.text);
  const asNative = new Problems();
  const outline = yaml.read(native.rules, asNative);
  const dialect = DIALECTS.find((dialect) => dialect.recognises(outline))!;
  if (dialect !== native) return dialect.lower(yaml.read(dialect.rules, problems), problems);
  for (const problem of asNative.all) problems.all.push(problem);
  return native.lower(outline, problems);
}

/** What a scan says of a faulty device cannot be judged, but the rest can. */
function checkScan(scan: ScanSpec, { drafts, components, types, problems }: System): void {
  const sound = ({ name }: Mention): boolean => {
    const [owner] = splitAddress(name, drafts);
    return components.has(owner) || !drafts.has(owner);
  };
  const rest = { ...scan, axes: scan.axes.filter(sound), read: scan.read.filter(sound), set: scan.set.filter(sound) };
  if (components.size < drafts.size && rest.axes.length + rest.read.length === 0) return;
  // The faulty ones stay in the list, so that they can be suggested.
  const named = (name: string): ComponentSpec =>
    components.get(name) ?? { name, type: "", params: {}, unavailable: "it has errors" };
  planScan(rest, new Map(Array.from(drafts.keys(), (name) => [name, named(name)])), types, problems);
}

/** Reads files of any dialect into one checked Spec. Throws an InputError with every error in them. */
export function loadSpec(files: readonly ConfigFile[], options: LoadOptions): { spec: Spec; warnings: Problem[] } {
  const { types } = options;
  const problems = new Problems();
  const read = files.map((file) => problems.attempt(() => readDraft(file, problems)));
  // Without one of the files, all that the others say of its devices would be reported as wrong.
  if (read.includes(undefined)) throw new InputError(problems.errors);

  const drafts = new Map<string, ComponentDraft>();
  for (const draft of read) for (const component of draft!.components) amend(drafts, component, problems);
  for (const setting of options.settings ?? []) applySetting(drafts, setting, problems);
  if (drafts.size > MOST_COMPONENTS) {
    throw new InputError(`there are ${drafts.size} components, above the limit of ${MOST_COMPONENTS}`);
  }

  const components = new Map<string, ComponentSpec>();
  for (const draft of drafts.values()) {
    const component = resolveComponent(draft, types, problems);
    if (component) components.set(component.name, component);
  }
  const wires = resolveWires({ drafts, components, types, problems });

  const scans = options.scans ?? read.flatMap((draft) => draft!.scans ?? []);
  for (const scan of scans) checkScan(scan, { drafts, components, types, problems });

  const { errors, warnings } = problems;
  if (errors.length > 0) throw new InputError([...warnings, ...errors]);
  const seed = options.seed ?? read.findLast((draft) => draft!.seed !== undefined)?.seed ?? 0;
  return { spec: { seed, components, wires, scans }, warnings };
}
