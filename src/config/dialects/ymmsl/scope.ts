import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { isMapping, listNames, type Place, Problems, refusal, suggest } from "../../../spec/mod.ts";
import { YamlFile, type YamlRules } from "../../../storage/mod.ts";
import { readText } from "../../read_text.ts";
import { checkConduits } from "./check_conduits.ts";
import { type Document, type Program, readDocument } from "./read_document.ts";
import type { Model } from "./read_model.ts";
import { ymmslScalars } from "./settings.ts";

export const RULES: YamlRules = { scalars: ymmslScalars, repeatedKey: "keep" };

/** What `custom_implementations` puts in place, by the component's path inside a model. Null removes it. */
export type Overrides = Map<string, Override>;

export interface Override {
  readonly with: Implementation | null;
  readonly at?: Place;
}

export interface ModelInScope {
  readonly model: Model;
  /** Where its components' implementations are looked up. */
  readonly scope: Scope;
  readonly overrides: Overrides;
}

export type Implementation = ModelInScope | { readonly program: Program; readonly fullName: string };

/** The programs and models that one file defines or imports, by the names that it uses. */
export type Scope = Map<string, Implementation>;

/** `YMMSL_PATH`, and then the folders from which the importing file could itself be a part of such a module. */
function searchPath(module: string, importer: string): string[] {
  const listed = (Deno.env.get("YMMSL_PATH") ?? "").split(Deno.build.os === "windows" ? ";" : ":").filter(Boolean);
  return [...listed, ...module.split(".").map((_, depth) => join(dirname(importer), "../".repeat(depth)))];
}

/** Reads each imported file once. */
export class Importer {
  /** What is wrong inside a library's part. As in ymmsl, its file loads all the same. */
  readonly inParts: Problems = new Problems();
  /** Null while a module is being read. */
  readonly #modules = new Map<string, Scope | null>();
  readonly #problems: Problems;

  constructor(problems: Problems) {
    this.#problems = problems;
  }

  /** Throws an InputError at an import that fails, since much else would then seem wrong. */
  scopeOf(document: Document, prefix = ""): Scope {
    const problems = this.#problems;
    const scope: Scope = new Map();
    for (const [name, program] of document.programs) scope.set(name, { program, fullName: prefix + name });
    for (const [name, model] of document.models) {
      if (scope.has(name)) problems.error(model.at, `${name} names both a model and a program`, "Rename one.");
      scope.set(name, { model, scope, overrides: new Map() });
      checkConduits(model, model.ports.size > 0 && (prefix || document.models.size === 1) ? this.inParts : problems);
    }
    const origins = new Map<string, string>();
    for (const { module, name, at } of document.imports) {
      // Files that are given together may each import the same thing.
      if (origins.get(name) === module) continue;
      const offered = this.#load(module, at);
      const found = offered.get(name);
      if (!found) throw refusal(at, `${module} has no implementation ${name}`, suggest(name, offered.keys(), "It has"));
      if (scope.has(name)) problems.error(at, `${name} is imported, but that name is taken`, "Rename or remove one.");
      origins.set(name, module);
      scope.set(name, "model" in found ? { ...found, overrides: new Map(found.overrides) } : found);
    }
    this.#customise(document, scope);
    return scope;
  }

  #customise({ custom }: Document, scope: Scope): void {
    const models = [...scope].filter(([, one]) => "model" in one).map(([name]) => name);
    // A file of nothing but these is meant to go over another.
    if (models.length === 0) return;
    for (const [key, { value, at }] of custom) {
      const [name, path = ""] = key.split(/\.(.*)/);
      const [target, put] = [scope.get(name), value === null ? null : scope.get(value)];
      if (!target || !("model" in target)) {
        this.#problems.error(at, `there is no model "${name}" to customise`, suggest(name, models, "Models"));
      } else if (put === undefined) {
        this.#problems.error(at, `there is no program or model "${value}"`, suggest(value!, scope.keys(), "Known"));
      } else target.overrides.set(path, { with: put, at });
    }
  }

  #load(module: string, at: Place | undefined): Scope {
    const known = this.#modules.get(module);
    if (known === null) throw refusal(at, `${module} imports itself, by way of this line`);
    if (known) return known;
    const relative = `${module.replaceAll(".", "/")}.ymmsl`;
    const folders = searchPath(module, at?.file ?? "");
    const path = folders.map((folder) => join(folder, relative)).find(existsSync);
    if (!path) {
      throw refusal(
        at,
        `there is no ${relative} in ${listNames(folders)}`,
        "Add the folder that has it to YMMSL_PATH.",
      );
    }
    this.#modules.set(module, null);
    const root = new YamlFile(path, readText(path, this.#problems, at)).read(RULES, this.#problems);
    if (!isMapping(root.value)) throw refusal(at, `${path} is not a yMMSL file`);
    const scope = this.scopeOf(readDocument(root, this.#problems), `${module}.`);
    this.#modules.set(module, scope);
    return scope;
  }
}
