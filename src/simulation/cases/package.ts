import { existsSync } from "node:fs";
import { basename, join, parse } from "node:path";
import { openResources, type ResourceOptions, type Resources } from "../../config/mod.ts";
import { checkAgainst, InputError, isMapping, partsOf, Problems, type Sourced, sourcedMap, z } from "../../spec/mod.ts";

/** A case or a mixin, as it is written. */
export interface Entry {
  readonly title: string;
  readonly written: Sourced;
  readonly owner: Package;
}

export interface Package {
  readonly resources: Resources;
  readonly drivers: ReadonlyMap<string, Sourced>;
  readonly cases: Entry[];
  readonly mixins: Entry[];
}

const KEYS = ["beamtwin", "carmen"];

const manifestSchema = z.looseObject({
  name: z.string().min(1),
  version: z.union([z.string(), z.number()], { error: "must be given" }),
});
const list = z.array(z.unknown()).nullish();
const contentsSchema = z.strictObject({
  cases: list,
  mixins: list,
  resources: list,
  drivers: z.record(z.string(), z.unknown()).nullish(),
});

/** Macros are left for later, so that a missing file fails only the cases that need it. */
async function asWritten(node: Sourced, resources: Resources): Promise<Sourced> {
  if (typeof node.value === "string") {
    return await resources.read({ input: node, options: sourcedMap([]), at: node.at, asWritten: true });
  }
  return node.parts?.has("$merge") || node.parts?.has("$resource") ? await resources.expand(node) : node;
}

async function entriesIn(
  list: Sourced | undefined,
  owner: Package,
  kind: string,
  problems: Problems,
): Promise<Entry[]> {
  const entries = new Map<string, Entry>();
  for (const [index, item] of [...list ? partsOf(list).values() : []].entries()) {
    const written = await problems.attemptAsync(() => asWritten(item, owner.resources));
    if (!written) continue;
    // The cases in CaRMeN's manual have none.
    const untitled = typeof item.value === "string" ? parse(item.value).name : `${kind} ${index + 1}`;
    const { value, spelling = String(value ?? ""), at } = written.parts?.get("title") ??
      { value: untitled, at: item.at };
    if (!isMapping(written.value)) problems.error(written.at, `a ${kind} is a mapping, or the path of a file with one`);
    else if (spelling.trim() === "") problems.error(at, `the title of this ${kind} is empty`);
    else if (entries.has(spelling)) {
      problems.error(at, `there are two ${kind}s called "${spelling}"`, "Give each its own title.");
    } else entries.set(spelling, { title: spelling, written, owner });
  }
  return [...entries.values()];
}

/** Reads a folder with a `package.json`. Throws an InputError if it is none. Warnings go to `warnings`. */
export async function readPackage(folder: string, options: ResourceOptions, warnings: Problems): Promise<Package> {
  const file = basename(folder) === "package.json" ? folder : join(folder, "package.json");
  if (!existsSync(file)) throw new InputError(`${folder} is not a package: it is no folder with a package.json`);
  const resources = await openResources(options, warnings);
  const problems = new Problems();
  const manifest = await asWritten({ value: file }, resources);
  checkAgainst(manifestSchema, manifest, "", problems);
  const given = KEYS.map((key) => manifest.parts?.get(key)).find(Boolean);
  if (!given) {
    problems.error(
      manifest.at,
      'the package has no key "beamtwin" or "carmen"',
      "It holds the cases, mixins and resources, or names the file that does.",
    );
  }
  const contents = given && await asWritten(given, resources);
  if (!isMapping(contents?.value) && contents) {
    problems.error(contents.at, "a package's contents are a mapping with cases, mixins and resources");
  }
  if (problems.all.length > 0) throw new InputError(problems.errors);

  const parts = new Map(contents!.parts);
  for (const key of ["cases", "mixins"].filter((key) => parts.has(key))) {
    parts.set(key, await asWritten(parts.get(key)!, resources));
  }
  checkAgainst(contentsSchema, sourcedMap(parts, contents!.at), "", problems);
  resources.define(contents!, problems);
  if (problems.all.length > 0) throw new InputError(problems.errors);
  const owner: Package = { resources, drivers: parts.get("drivers")?.parts ?? new Map(), cases: [], mixins: [] };
  for (const kind of ["case", "mixin"] as const) {
    for (const entry of await entriesIn(parts.get(`${kind}s`), owner, kind, problems)) owner[`${kind}s`].push(entry);
  }
  if (problems.all.length > 0) throw new InputError(problems.errors);
  return owner;
}
