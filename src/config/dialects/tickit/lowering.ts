import { existsSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { type Place, type Sourced, sourced, sourcedMap, z } from "../../../spec/mod.ts";
import { type PeerKeys, pythonFloat } from "../peer_keys.ts";

type Given = Record<string, Sourced | undefined>;

/** How one of tickit's types becomes one of ours. */
export interface Lowering {
  readonly type: string;
  readonly params?: (keys: PeerKeys, name: Sourced) => Given;
  readonly fixed?: Record<string, unknown>;
  readonly portNames?: Record<string, string>;
  readonly integers?: (keys: PeerKeys) => string[];
  /** For each listener, its keys. */
  readonly listen?: (keys: PeerKeys, at?: Place) => Record<string, Given>;
  readonly epics?: Epics;
  /** It has `components` and `expose`. */
  readonly holds?: boolean;
}

interface Epics {
  readonly ioc: string;
  /** Where tickit-devices keeps the database in its repository. */
  readonly database?: string;
  /** Each record's type and signal. */
  readonly records: Record<string, readonly [type: string, signal: string]>;
}

export const optionalNumber = pythonFloat.optional();
export const wholeNumber = pythonFloat.transform(Math.trunc);
/** As pydantic takes a bool. */
export const truth = z.preprocess((value) => {
  const word = String(value).toLowerCase();
  return /^(1|on|t|true|y|yes)$/.test(word) || (/^(0|off|f|false|n|no)$/.test(word) ? false : value);
}, z.boolean());
export const text = z.union([z.string(), z.number().transform(String)], { error: "must be text" });

/** Whether Python would read the key as an int. An absent one has a default that is. */
export function spelledWhole(keys: PeerKeys, key: string): boolean {
  const given = keys.raw(key);
  return !given || typeof given.value === "number" && !given.spelling?.includes(".");
}

/** A listener's keys: its protocol, and the host and port if the file gives them. */
export function served(
  keys: PeerKeys,
  at: Place | undefined,
  protocol?: string,
  [host, port] = ["host", "port"],
): Given {
  return {
    protocol: protocol === undefined ? undefined : sourced(protocol, at),
    host: keys.take(host, text.optional()),
    port: keys.take(port, wholeNumber.optional()),
  };
}

/** tickit looks in the working directory, which is usually the top of the project that holds the file. */
function findDatabase(path: string, at: Place | undefined): string | undefined {
  const folders = [resolve(".")];
  for (let folder = resolve(at?.file ?? "."); folder !== dirname(folder);) folders.push(folder = dirname(folder));
  return folders.map((folder) => resolve(folder, path)).find(existsSync);
}

export function lowerEpics({ ioc, database, records }: Epics, keys: PeerKeys, at: Place | undefined): Sourced {
  const given = keys.take("db_file", text.nullish().transform((path) => path ?? undefined));
  const path = given?.value ?? database;
  const found = path && (findDatabase(path, at) ?? (given && resolve(path)));
  const table = Object.entries(records).map(([record, [type, signal]]) => [record, { type, signal }]);
  return sourcedMap([
    ["ioc_name", keys.take("ioc_name", text.prefault(ioc))],
    ["db_file", found ? sourced(found, given?.at ?? at) : undefined],
    ["records", sourced(Object.fromEntries(table), at)],
  ], at);
}
