/** The looseness of yggdrasil's entries: aliases, one value for a list, and a name for a mapping. */

import { dirname, resolve } from "node:path";
import { isMapping, type Place, type Problems, type Sourced, sourced, sourcedMap } from "../../../spec/mod.ts";
import { pathFrom } from "../../file_path.ts";
import { PeerKeys } from "../peer_keys.ts";

// deno-fmt-ignore
const ALIASES: ReadonlyMap<string, string> = new Map(Object.entries({
  model: "models", connection: "connections", input: "inputs", from: "inputs", output: "outputs", to: "outputs",
  input_file: "input_files", output_file: "output_files", transforms: "transform", translator: "transform",
  translators: "transform", column_names: "field_names", column_units: "field_units", field_untis: "field_units",
  column: "delimiter",
}));

export function itemsOf(part: Sourced | undefined): Sourced[] {
  return (Array.isArray(part?.value) ? [...part.parts!.values()] : part ? [part] : []).filter(({ value }) =>
    value !== null
  );
}

export function listOf(items: readonly Sourced[], at = items[0]?.at): Sourced {
  return {
    value: items.map(({ value }) => value),
    at,
    parts: new Map(items.map((item, index) => [String(index), item])),
  };
}

/** A list, unless it would be empty. */
export const some = (items: readonly Sourced[]): Sourced | undefined => items.length > 0 ? listOf(items) : undefined;

/** A mapping of those values that are given. Plain ones stand at `at`. */
export function mapOf(
  at: Place | undefined,
  given: Readonly<Record<string, Sourced | string | number | boolean | undefined>>,
): Sourced {
  const parts = Object.entries(given).map(([key, part]) =>
    [key, typeof part === "object" || part === undefined ? part : sourced(part, at)] as const
  );
  return sourcedMap(parts, at);
}

/** Numbers and the like are taken as they were spelled. */
export const asText = (part: Sourced): Sourced =>
  part.spelling === undefined ? part : { ...part, value: part.spelling };

export const textsOf = (part: Sourced | undefined): Sourced[] => itemsOf(part).map(asText);

/** A list, or one text with commas. */
export function commaList(part: Sourced | undefined): Sourced | undefined {
  if (typeof part?.value === "string") return sourced(part.value.split(",").map((item) => item.trim()), part.at);
  if (!part || part.value === null) return undefined;
  return listOf(
    (Array.isArray(part.value) ? [...part.parts!.values()] : [part]).map((item) =>
      item.value === null ? { ...item, value: "" } : asText(item)
    ),
    part.at,
  );
}

export const pathIn = (folder: string, path: unknown): string => resolve(pathFrom(String(path), `${folder}/file`));

/** The keys of one entry, under their main names. */
export class Entry extends PeerKeys {
  readonly at: Place | undefined;
  readonly parts: ReadonlyMap<string, Sourced>;

  /** Anything but a mapping is taken for the value of `shortFor`. An entry's own keys go over the `inherited`. */
  constructor(
    readonly owner: string,
    readonly written: Sourced,
    readonly problems: Problems,
    shortFor = "name",
    inherited: Iterable<readonly [string, Sourced]> = [],
  ) {
    const own = new Map<string, Sourced>();
    for (const [spelled, part] of isMapping(written.value) ? written.parts! : [[shortFor, written] as const]) {
      const key = ALIASES.get(spelled) ?? spelled;
      if (own.has(key)) problems.error(part.keyAt, `${owner} gives "${key}" twice, in two spellings`);
      if (part.value !== null || key === "default_value") own.set(key, part);
    }
    const parts = new Map([...inherited, ...own]);
    super(owner, sourcedMap(parts, written.at), problems);
    [this.at, this.parts] = [written.at, parts];
  }

  text(key: string): string | undefined {
    const part = this.raw(key);
    if (part?.parts) this.error(key, `${this.owner}.${key} must be text`);
    return part && String(part.spelling ?? part.value);
  }

  isOn(key: string): boolean {
    const value = this.raw(key)?.value ?? false;
    if (typeof value !== "boolean") this.error(key, `${this.owner}.${key} must be true or false`);
    return value === true;
  }

  /** Refuses a key by name, if it is given and not false. */
  refuse(key: string, reason: string): void {
    if (this.raw(key)?.value) this.error(key, `${this.owner}: "${key}" is not supported`, reason);
  }

  /** Names a key that is on, and can have no effect where it stands. Files with such keys run, so it is no error. */
  warnIdle(key: string, reason: string): void {
    if (this.raw(key)?.value) this.warn(key, `${this.owner}: "${key}" has no effect, since ${reason}`);
  }

  /** Where its relative paths start, given where those of the entry around it do. */
  folder(around = dirname(this.written.at!.file)): string {
    return pathIn(around, this.text("working_dir") ?? ".");
  }
}
