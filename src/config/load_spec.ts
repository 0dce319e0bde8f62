import { extname } from "node:path";
import { InputError, Problems, refusal, type Sourced, sourced, sourcedMap } from "../spec/mod.ts";
import { YamlFile } from "../storage/mod.ts";
import { type BuildOptions, buildSpec, type Loaded } from "./build_spec.ts";
import { isDatabase, lowerDatabase, readMacros } from "./dialects/db/db.ts";
import { DIALECTS } from "./dialects/mod.ts";
import { native } from "./dialects/native.ts";
import { fillTemplate, isTemplate } from "./dialects/yggdrasil/mustache.ts";
import { joinYggdrasil } from "./dialects/yggdrasil/yggdrasil.ts";
import { writeDocument } from "./dialects/ymmsl/write_document.ts";
import { joinYmmsl, mergedDocument } from "./dialects/ymmsl/ymmsl.ts";
import type { Draft } from "./draft.ts";
import { readSetting, type Setting } from "./merge_drafts.ts";
import { readText } from "./read_text.ts";
import { holdsMacros } from "./resources/macros.ts";
import { openResources, type ResourceOptions } from "./resources/mod.ts";

/** A path, a file that is already in memory, or a native one whose macros have been expanded. */
export type ConfigFile = string | { readonly name: string; readonly text: string } | Sourced;

export interface LoadOptions extends BuildOptions, ResourceOptions {
  /** Each `DEVICE.PARAM=VALUE`, laid over the files, or `listen=false`. */
  readonly settings?: readonly (string | Setting)[];
  /** Which of several outermost yMMSL models is meant. */
  readonly model?: string;
  /** For `.db` files, each as `A=1,B=2`. */
  readonly macros?: readonly string[];
}

/** By its name: TypeScript or JavaScript. */
export const isModule = (path: string): boolean => /^\.(m?[jt]s|[jt]sx)$/.test(extname(path));

/** A native file stays as it is written, since it may hold macros. */
function readFile(file: ConfigFile, macros: ReadonlyMap<string, string>, problems: Problems): Draft | Sourced {
  if (typeof file !== "string" && "value" in file) return file;
  if (typeof file === "string" && isModule(file)) {
    throw refusal({ file }, "this is a module, not a config", "A module of devices goes after --plugin.");
  }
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

type Written = (Draft | Sourced | undefined)[];

/** Replaces each macro in the native files and the settings. A file that fails becomes undefined. */
async function expandMacros(
  roots: Sourced[],
  files: Written,
  settings: Setting[],
  options: LoadOptions,
  problems: Problems,
): Promise<void> {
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
}

/** Reads files of any dialect, and their resources, into one checked Spec. Throws an InputError with every error. */
export async function loadSpec(given: readonly ConfigFile[], options: LoadOptions): Promise<Loaded> {
  const problems = new Problems();
  const macros = readMacros(options.macros ?? [], problems);
  const files: Written = given.map((file) => problems.attempt(() => readFile(file, macros, problems)));
  const settings = options.settings?.map((one) => typeof one === "string" ? readSetting(one, problems) : one) ?? [];

  const roots = files.filter((file): file is Sourced => file !== undefined && "value" in file && !given.includes(file));
  const needsResources = ({ value, parts }: Sourced): boolean => parts?.has("resources") || holdsMacros(value);
  if ([...roots, ...settings].some(needsResources)) await expandMacros(roots, files, settings, options, problems);

  const each = files.map((file) => file && problems.attempt(() => lowered(file, problems)));
  // Without one of the files, all that the others say of its devices would be reported as wrong.
  const joined = each.includes(undefined) ? undefined : joinYggdrasil(each as Draft[], problems);
  const read = joined && joinYmmsl(joined, options.model, problems);
  if (!read) throw new InputError(problems.errors);
  return buildSpec(read, settings, options, problems);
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
