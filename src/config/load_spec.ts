import { planScan } from "../acquisition/mod.ts";
import { checkModel } from "../coupling/mod.ts";
import { checkFault } from "../signals/mod.ts";
import {
  combineCheckpoints,
  type ComponentSpec,
  InputError,
  type Mention,
  type Problem,
  Problems,
  type ScanSpec,
  type Sourced,
  sourced,
  sourcedMap,
  type Spec,
  splitAddress,
} from "../spec/mod.ts";
import { YamlFile } from "../storage/mod.ts";
import { checkStreams } from "./check_streams.ts";
import { isDatabase, lowerDatabase, readMacros } from "./dialects/db/db.ts";
import { linkRecords } from "./dialects/db/link_records.ts";
import { DIALECTS } from "./dialects/mod.ts";
import { native } from "./dialects/native.ts";
import { fillTemplate, isTemplate } from "./dialects/yggdrasil/mustache.ts";
import { joinYggdrasil } from "./dialects/yggdrasil/yggdrasil.ts";
import { writeDocument } from "./dialects/ymmsl/write_document.ts";
import { joinYmmsl, mergedDocument } from "./dialects/ymmsl/ymmsl.ts";
import type { Draft } from "./draft.ts";
import { moveListener } from "./listeners/move_listener.ts";
import { resolveListeners } from "./listeners/resolve_listeners.ts";
import { readSetting, type Setting } from "./merge_drafts.ts";
import { readText } from "./read_text.ts";
import { resolveComponent } from "./resolve_components.ts";
import { findSource, resolveWires, type System } from "./resolve_wires.ts";
import { holdsMacros } from "./resources/macros.ts";
import { openResources, type ResourceOptions } from "./resources/mod.ts";
import { flatten } from "./systems/flatten.ts";
import { combineWorkflows, isWorkflowSetting } from "./workflow.ts";

/** A path, a file that is already in memory, or a native one whose macros have been expanded. */
export type ConfigFile = string | { readonly name: string; readonly text: string } | Sourced;

export interface LoadOptions extends ResourceOptions {
  /** In place of the files' seed. */
  readonly seed?: number;
  /** Each `DEVICE.PARAM=VALUE`, laid over the files, or `listen=false`. */
  readonly settings?: readonly (string | Setting)[];
  /** In place of the files' scans. */
  readonly scans?: readonly ScanSpec[];
  /** Which of several outermost yMMSL models is meant. */
  readonly model?: string;
  /** For `.db` files, each as `A=1,B=2`. */
  readonly macros?: readonly string[];
  /** Has every device served over EPICS, under this prefix. */
  readonly epics?: string;
  /** yggdrasil models are checked each by itself, and need not be connected. */
  readonly modelOnly?: boolean;
}

/** A native file stays as it is written, since it may hold macros. */
function readFile(file: ConfigFile, macros: ReadonlyMap<string, string>, problems: Problems): Draft | Sourced {
  if (typeof file !== "string" && "value" in file) return file;
  const { name, text } = typeof file === "string" ? { name: file, text: readText(file, problems) } : file;
  if (isDatabase(name, text)) return lowerDatabase(name, text, macros, problems);
  const yaml = new YamlFile(name, isTemplate(text) ? fillTemplate(name, text, problems) : text);
  const asNative = new Problems();
  const outline = yaml.read(native.rules, asNative);
  const dialect = DIALECTS.find((dialect) => dialect.recognises(outline))!;
  if (dialect !== native) return dialect.lower(yaml.read(dialect.rules, problems), problems);
  for (const problem of asNative.all) problems.all.push(problem);
  return outline;
}

const lowered = (file: Draft | Sourced, problems: Problems): Draft =>
  "value" in file ? native.lower(file, problems) : file;

/** What is said of a device with errors of its own cannot be judged. */
function canJudge(address: string, { drafts, components }: System): boolean {
  const [owner] = splitAddress(address, drafts);
  return components.has(owner) || !drafts.has(owner);
}

function checkScan(scan: ScanSpec, system: System, wires: Spec["wires"]): void {
  const { drafts, components, types, problems } = system;
  const sound = ({ name }: Mention): boolean => canJudge(name, system);
  const rest = { ...scan, axes: scan.axes.filter(sound), read: scan.read.filter(sound), set: scan.set.filter(sound) };
  if (components.size < drafts.size && rest.axes.length + rest.read.length === 0) return;
  // The faulty ones stay in the list, so that they can be suggested.
  const named = (name: string): ComponentSpec =>
    components.get(name) ?? { name, type: "", params: {}, unavailable: "it has errors" };
  planScan(rest, new Map(Array.from(drafts.keys(), (name) => [name, named(name)])), types, problems, undefined, wires);
}

interface Written {
  /** Undefined for one that cannot be read. */
  readonly files: (Draft | Sourced | undefined)[];
  readonly settings: Setting[];
  readonly problems: Problems;
}

type Loaded = { spec: Spec; warnings: Problem[] };

function readAll(files: readonly ConfigFile[], options: LoadOptions): Written {
  const problems = new Problems();
  const macros = readMacros(options.macros ?? [], problems);
  return {
    files: files.map((file) => problems.attempt(() => readFile(file, macros, problems))),
    settings: options.settings?.map((one) => typeof one === "string" ? readSetting(one, problems) : one) ?? [],
    problems,
  };
}

/** Reads files of any dialect, and their resources, into one checked Spec. Throws an InputError with every error. */
export async function loadSpec(given: readonly ConfigFile[], options: LoadOptions): Promise<Loaded> {
  const written = readAll(given, options);
  const { files, settings, problems } = written;
  const roots = files.filter((file): file is Sourced => file !== undefined && "value" in file && !given.includes(file));
  const needsResources = ({ value, parts }: Sourced): boolean => parts?.has("resources") || holdsMacros(value);
  if (!roots.some(needsResources) && !settings.some(needsResources)) return buildSpec(written, options);

  const resources = await openResources(options, problems);
  for (const root of roots) resources.define(root, problems);
  for (const root of roots) files[files.indexOf(root)] = await problems.attemptAsync(() => resources.expand(root));
  for (const [index, setting] of settings.entries()) {
    if (options.settings!.includes(setting)) continue;
    const entry = sourcedMap([[setting.address, sourced(setting.value, setting.at)]]);
    const expanded = await problems.attemptAsync(() => resources.expand(entry));
    if (expanded) settings[index] = { ...setting, value: expanded.parts!.get(setting.address)!.value };
    else files.push(undefined);
  }
  await resources.loadRest(problems);
  return buildSpec(written, options);
}

function buildSpec({ files, settings, problems }: Written, options: LoadOptions): Loaded {
  const { types } = options;
  const each = files.map((file) => file && problems.attempt(() => lowered(file, problems)));
  // Without one of the files, all that the others say of its devices would be reported as wrong.
  const joined = each.includes(undefined) ? undefined : joinYggdrasil(each as Draft[], problems);
  const read = joined && joinYmmsl(joined, options.model, problems);
  if (!read) throw new InputError(problems.errors);

  const switches = settings.filter(({ address }) => address === "listen");
  for (const { value, at } of switches) if (typeof value !== "boolean") problems.error(at, "listen is true or false");
  const parts = new Map(read.flatMap((draft) => [...draft.parts ?? []]));
  const { drafts, loose } = flatten(
    {
      components: read.flatMap((draft) => draft.components),
      settings: settings.filter((one) => !switches.includes(one) && !isWorkflowSetting(one, read)),
    },
    parts,
    problems,
  );

  linkRecords(drafts, problems);

  const components = new Map<string, ComponentSpec>();
  for (const written of drafts.values()) {
    const draft = moveListener(written, types.get(written.type?.value as string));
    drafts.set(draft.name, draft);
    const component = resolveComponent(draft, types, parts.keys(), problems);
    if (component) components.set(component.name, component);
  }
  const system = { drafts, components, types, problems };
  const wires = resolveWires(system);
  for (const { reader, wire } of loose) findSource(reader, wire, system);
  const listen = switches.at(-1)?.value ?? read.findLast((draft) => draft.listen !== undefined)?.listen;
  resolveListeners(system, listen !== false);
  const { epics: epicsPrefix } = options;
  if (epicsPrefix !== undefined) components.forEach((one, name) => components.set(name, { ...one, epicsPrefix }));

  const scans = options.scans ?? read.flatMap((draft) => draft.scans ?? []);
  for (const scan of scans) checkScan(scan, system, wires);
  const faults = read.flatMap((draft) => draft.faults ?? [])
    .filter(({ kind }) => listen !== false || !["late", "silent", "disconnect"].includes(kind));
  for (const fault of faults) {
    if (canJudge(fault.target, system)) checkFault(fault, components, types, problems);
  }

  const checkpoints = combineCheckpoints(read.flatMap((draft) => draft.checkpoints ?? []));
  for (const model of checkStreams(system, wires, checkpoints, options.modelOnly)) components.set(model.name, model);
  const workflow = combineWorkflows(read, settings, components, problems);
  if (workflow) checkModel({ components, wires, checkpoints, workflow }, problems);

  const { errors, warnings } = problems;
  if (errors.length > 0) throw new InputError([...warnings, ...errors]);
  const seed = options.seed ?? read.findLast((draft) => draft.seed !== undefined)?.seed ?? 0;
  return { spec: { seed, components, wires, scans, faults, checkpoints, workflow }, warnings };
}

/** yMMSL files as one, with all that they say and nothing resolved. Throws an InputError at any other dialect. */
export function saveYmmsl(paths: readonly string[]): string {
  const problems = new Problems();
  const drafts = paths.map((path) => lowered(readFile(path, new Map(), problems), problems));
  for (const [index, { ymmsl }] of drafts.entries()) {
    if (!ymmsl) problems.error({ file: paths[index] }, "this is not a yMMSL file, so it cannot be saved as one");
  }
  const document = mergedDocument(drafts, problems);
  if (problems.errors.length > 0) throw new InputError(problems.errors);
  return writeDocument(document!, drafts.every(({ ymmsl }) => ymmsl!.isOld));
}
