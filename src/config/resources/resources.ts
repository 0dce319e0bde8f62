import { existsSync } from "node:fs";
import type { DeviceType } from "../../kernel/mod.ts";
import { InputError, partsOf, type Place, Problems, refusal, type Sourced, sourced, suggest } from "../../spec/mod.ts";
import { identityOf, pathAt } from "../file_path.ts";
import { type Definition, plainFile, readDefinition } from "./definition.ts";
import { expand, type Expansion } from "./expand.ts";
import type { Loader } from "./loader.ts";
import { definitionsIn, isRelativePath } from "./macros.ts";
import { loaderByContent, Loaders } from "./loaders.ts";
import { runLoader } from "./run_loader.ts";
import { keyedBy } from "./tables/reshape.ts";

const MOST_CHAIN = 100;
const MOST_LOADS = 10_000;
/** As for YAML's aliases. A long list is shared and not copied, so it counts as one. */
const MOST_REPEATED_VALUES = 2_000_000;

export interface ResourceOptions {
  readonly types: ReadonlyMap<string, DeviceType>;
  /** Users' own. One with a built-in loader's name or extension takes its place. */
  readonly loaders?: readonly Loader[];
  /** Those of the package that the files are in. */
  readonly outer?: Resources;
}

const sizes = new WeakMap<object, number>();

function sizeOf({ parts }: Sourced): number {
  if (!parts) return 1;
  if (!sizes.has(parts)) sizes.set(parts, parts.values().reduce((size, part) => size + sizeOf(part), 1));
  return sizes.get(parts)!;
}

/** A relative path may have been typed on Windows. */
const pathOf = ({ value, at }: Sourced): string =>
  pathAt((value as string).replace(/^\.\.?\\.*/, (path) => path.replaceAll("\\", "/")), at);

/** What has been loaded, or has failed to. */
interface Store {
  /** By where they were written, or for a file without one by its identity. */
  readonly definitions: Map<string, Definition>;
  readonly results: Map<Definition, Sourced | InputError>;
}

/** The resources of a set of files. Each is loaded once, when it is first asked for. Await one call before the next. */
export class Resources {
  readonly #options: ResourceOptions;
  readonly #loaders: Loaders;
  readonly #warnings: Problems;
  readonly #store: Store;
  readonly #byName: Map<string, Definition>;
  /** By the identity of their file. */
  readonly #byFile: Map<string, Definition[]>;
  readonly #defined: Definition[] = [];
  readonly #chain: Definition[] = [];
  #repeated = 0;
  /** Said once, however many more uses follow. */
  #excess?: InputError;

  /** Errors are thrown. It starts with what `outer` defines and has loaded, and adds no name to it. */
  constructor(options: ResourceOptions, warnings: Problems) {
    const { loaders = [], outer } = this.#options = options;
    this.#loaders = new Loaders(loaders);
    this.#warnings = warnings;
    this.#store = outer ? outer.#store : { definitions: new Map(), results: new Map() };
    this.#byName = new Map(outer ? outer.#byName : []);
    this.#byFile = new Map(outer ? outer.#byFile : []);
  }

  /** Takes note of a file's `resources`. One with the name of an earlier file's replaces it. */
  define(root: Sourced, problems: Problems): void {
    const list = definitionsIn(root);
    const names = new Set<string>();
    for (const [index, entry] of Array.isArray(list?.value) ? partsOf(list) : []) {
      const where = `${entry.at?.file} ${index} ${JSON.stringify(entry.value)}`;
      const definition = this.#store.definitions.get(where) ?? readDefinition(entry, problems);
      if (!definition) continue;
      this.#store.definitions.set(where, definition);
      const { name, input, at } = definition;
      const known = name ?? input!.value as string;
      if (names.has(known)) problems.error(at, `there are two resources called "${known}"`, "Give each its own name.");
      names.add(known);
      this.#defined.push(definition);
      if (name !== undefined && !isRelativePath(name)) this.#byName.set(name, definition);
      const file = isRelativePath(name) ? { value: name, at } : input;
      const identity = file && identityOf(pathOf(file));
      if (identity) this.#byFile.set(identity, [...this.#byFile.get(identity) ?? [], definition]);
    }
  }

  /** Throws an InputError with every fault. */
  async expand(root: Sourced): Promise<Sourced> {
    const problems = new Problems();
    const expansion: Expansion = {
      types: this.#options.types,
      problems,
      isResource: (path, isNeeded) =>
        this.#byFile.has(identityOf(pathOf(path))) || this.#loaders[isNeeded ? "knows" : "claims"](pathOf(path)),
      load: (reference) => this.load(reference),
    };
    const expanded = await expand(root, expansion, definitionsIn(root));
    if (problems.all.length > 0) throw new InputError(problems.errors);
    return expanded;
  }

  /** Loads those that nothing has asked for, so that their faults are seen too. */
  async loadRest(problems: Problems): Promise<void> {
    for (const definition of this.#defined) {
      const isReplaced = (this.#byName.get(definition.name!) ?? definition) !== definition;
      if (!isReplaced && !this.#store.results.has(definition)) await problems.attemptAsync(() => this.read(definition));
    }
  }

  /** The resource that a name or a path means. With `byContent`, a file's extension need not be a known one. */
  load(reference: Sourced, byContent = false): Promise<Sourced> {
    const name = reference.value as string;
    const named = this.#byName.get(name);
    if (named) return this.read(named, reference.at);
    // A loader may ask for the data of its own file.
    const all = this.#byFile.get(identityOf(this.#pathTo(reference)))?.filter((one) => one !== this.#chain.at(-1)) ??
      [];
    const defined = all.findLast(({ name }) => name === undefined || isRelativePath(name)) ??
      (all.length === 1 ? all[0] : undefined);
    return this.read(defined ?? this.#plain(reference, byContent), reference.at);
  }

  /** `at` is where it is asked for. */
  async read(definition: Definition, at: Place | undefined = definition.at): Promise<Sourced> {
    if (this.#chain.includes(definition)) {
      const names = [...this.#chain.slice(this.#chain.indexOf(definition)), definition]
        .map(({ name, input }) => name ?? pathOf(input!));
      throw refusal(at, `the resources form a cycle: ${names.join(" → ")}`);
    }
    const former = this.#store.results.get(definition);
    if (former instanceof InputError) throw former;
    if (former && this.#chain.length > 0 && (this.#repeated += sizeOf(former)) > MOST_REPEATED_VALUES) {
      throw this.#excess ??= refusal(
        at,
        `resources that hold others expand to more than ${MOST_REPEATED_VALUES} values`,
      );
    }
    if (former) return former;
    if (this.#chain.length >= MOST_CHAIN) throw refusal(at, `resources are nested more than ${MOST_CHAIN} deep`);
    if (this.#store.results.size >= MOST_LOADS) throw refusal(at, `there are more than ${MOST_LOADS} resources`);
    this.#chain.push(definition);
    try {
      const whole = await this.#run(definition);
      const result = definition.primaryKey ? sourced(keyedBy(whole.value, definition.primaryKey), whole.at) : whole;
      this.#store.results.set(definition, result);
      return result;
    } catch (thrown) {
      if (thrown instanceof InputError) this.#store.results.set(definition, thrown);
      throw thrown;
    } finally {
      this.#chain.pop();
    }
  }

  async #run(definition: Definition): Promise<Sourced> {
    const { input } = definition;
    const named = input && this.#byName.get(input.value as string);
    // A resource may have the name of its own file.
    const isOwnFile = named === definition && existsSync(pathOf(input!));
    const source = named && !isOwnFile ? await this.read(named, input!.at) : undefined;
    const path = input && !source ? this.#pathTo(input) : undefined;
    const { result, hasMacros } = await runLoader(definition, {
      path,
      source,
      loaders: this.#loaders,
      warnings: this.#warnings,
      load: (reference, byContent) => this.load(reference, byContent),
      expand: (value) => this.expand(value),
    });
    return hasMacros && !definition.asWritten ? await this.#expandFile(result) : result;
  }

  /** The one definition of a file that has none. */
  #plain(reference: Sourced, byContent = false): Definition {
    const path = pathOf(reference);
    const loader = byContent && !this.#loaders.claims(path) ? loaderByContent(path, reference.at) : undefined;
    const key = `${loader} ${identityOf(path)}`;
    const { definitions } = this.#store;
    if (!definitions.has(key)) definitions.set(key, plainFile(reference, loader));
    return definitions.get(key)!;
  }

  /** A bare word that is neither a resource nor a file was more likely meant as a resource. */
  #pathTo(reference: Sourced): string {
    const [name, path] = [reference.value as string, pathOf(reference)];
    if (/[./\\]/.test(name) || !reference.at || existsSync(path)) return path;
    throw refusal(reference.at, `there is no resource "${name}"`, suggest(name, this.#byName.keys(), "Resources"));
  }

  /** A loaded file's own definitions hide those of the same names, but only from itself. */
  async #expandFile(root: Sourced): Promise<Sourced> {
    // Any data may have a key "resources".
    const entries = definitionsIn(root)?.value;
    const isDefinition = (entry: object): boolean => ["input", "path", "loader"].some((key) => key in entry);
    if (!Array.isArray(entries) || !entries.map(Object).some(isDefinition)) return await this.expand(root);
    const hidden = [...this.#byName];
    const problems = new Problems();
    this.define(root, problems);
    const expanded = await problems.attemptAsync(() => this.expand(root));
    for (const [name, definition] of hidden) this.#byName.set(name, definition);
    if (problems.all.length > 0) throw new InputError(problems.errors);
    return expanded!;
  }
}
