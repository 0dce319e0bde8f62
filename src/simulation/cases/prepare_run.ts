import { createHash } from "node:crypto";
import { existsSync, statSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { toScanSpec } from "../../acquisition/mod.ts";
import { loadSpec, type ResourceOptions, type Setting, writeNative } from "../../config/mod.ts";
import {
  InputError,
  isMapping,
  merged,
  NS_PER_SECOND,
  partsOf,
  Problems,
  type Sourced,
  sourcedMap,
  VERSION,
} from "../../spec/mod.ts";
import type { Case } from "./read_case.ts";

export interface RunOptions extends ResourceOptions {
  /** The program and the arguments that start beamtwin. */
  readonly beamtwin: readonly string[];
  readonly plugins: readonly string[];
  /** The full paths of the files that the plug-ins import. */
  readonly imported?: Iterable<string>;
}

/** All that a run needs, and all that its result depends on. */
export interface PreparedRun {
  /** Written into its folder first, by name. */
  readonly files: Readonly<Record<string, string>>;
  command(folder: string): string[];
  readonly seed?: number;
  /** The name of the result's file, where the case names none. */
  readonly output: string;
  /** Of its inputs as they are now. */
  fingerprint(): string;
}

export const PARAMETERS = "parameters.json";
const CONFIG = "config.yaml";
const READINGS = "readings.json";
/** Parameters that mean what they do in a file. Any other is DEVICE.PARAM, or a device. */
const FILE_KEYS = ["seed", "devices", "parts", "faults", "checkpoints", "workflow"];
const MOST_HASHED_BYTES = 16 * 2 ** 20;

/** By its content, or for a large one by its size and age; empty for what is no file. */
function stampOf(path: string): string | Uint8Array {
  try {
    const stat = statSync(path);
    if (!stat.isFile()) return "";
    return stat.size > MOST_HASHED_BYTES ? `${stat.size} ${stat.mtimeMs}` : Deno.readFileSync(path);
  } catch {
    return "";
  }
}

function fingerprintOf(facts: unknown[], paths: readonly string[]): string {
  const hash = createHash("sha256").update(JSON.stringify(facts));
  for (const path of paths) hash.update(stampOf(path));
  return hash.digest("hex");
}

function settingsIn(address: string, given: Sourced): Setting[] {
  const entries = isMapping(given.value)
    ? Array.from(partsOf(given), ([key, part]) => [`${address}.${key}`, part] as const)
    : [[address, given] as const];
  return entries.map((
    [address, { value, at, spelling = typeof value === "object" ? JSON.stringify(value) : String(value) }],
  ) => ({
    address,
    value,
    spelling,
    at: at!,
  }));
}

async function prepareConfig(
  configs: readonly string[],
  one: Case,
  layers: readonly Sourced[],
  seed: number | undefined,
  options: RunOptions,
  warnings: Problems,
): Promise<PreparedRun> {
  const problems = new Problems();
  const entries = layers.flatMap((layer) => [...partsOf(layer)]);
  const ownScans = entries.findLast(([key]) => key === "scans")?.[1];
  if (ownScans && !Array.isArray(ownScans.value)) problems.error(ownScans.at, "scans must be a list");
  const scans = ownScans && partsOf(ownScans).values().flatMap((scan) => [toScanSpec(scan, problems)!]).toArray();
  if (problems.all.length > 0) throw new InputError(problems.errors);
  const overlays = entries.filter(([key]) => FILE_KEYS.includes(key)).map((entry) => sourcedMap([entry], entry[1].at));
  const settings = entries.filter(([key]) => key !== "scans" && !FILE_KEYS.includes(key)).flatMap(([key, given]) =>
    settingsIn(key, given)
  );
  const loaded = await loadSpec([...configs, ...overlays], {
    ...options,
    outer: one.entry.owner.resources,
    seed,
    scans,
    settings: [...settings, "listen=false"],
  });
  const { spec } = loaded;
  for (const warning of loaded.warnings) warnings.all.push(warning);
  if (spec.scans.length === 0 && one.until === undefined && !spec.workflow) {
    throw new InputError([{
      severity: "error",
      at: one.entry.written.at,
      message: "this case has no scan, and no time at which to end",
      hint: 'Add "until" to its configuration.',
    }]);
  }

  const config = writeNative(spec, options.types);
  const plugins = options.plugins.map((path) => resolve(path));
  const flags = [
    ...one.until === undefined ? [] : ["--until", String(one.until / NS_PER_SECOND)],
    ...plugins.flatMap((path) => ["--plugin", path]),
  ];
  const paths = spec.components.values().flatMap(({ params }) => Object.values(params)).filter((value) =>
    typeof value === "string" && value.startsWith("/")
  );
  const inputs = [...new Set([...plugins, ...options.imported ?? []]), ...paths as Iterable<string>];
  return {
    files: { [CONFIG]: config },
    // Each run has a core to itself.
    command: () => [
      ...options.beamtwin,
      "run",
      CONFIG,
      "--out",
      ".",
      "--speed",
      "max",
      "--workers",
      "1",
      "--readings",
      READINGS,
      ...flags,
    ],
    seed: spec.seed,
    output: spec.scans.length > 0 ? `scan_${String(spec.scans.length).padStart(4, "0")}.nxs` : READINGS,
    fingerprint: () => fingerprintOf([VERSION, config, one.until], inputs),
  };
}

/** A key such as `inlet.temperature` leads into the parameters, unless they have it as it is. */
function laidOver(earlier: Sourced, layer: Sourced): Sourced {
  return partsOf(layer).entries().reduce((sum, [key, part]) => {
    const path = sum.parts!.has(key) ? [key] : key.split(".");
    return merged(sum, path.reduceRight((inner, step) => sourcedMap([[step, inner]]), part));
  }, earlier);
}

/** The program runs elsewhere, so a path that no loader took is made absolute. Each is added to `paths`. */
function withFullPaths({ value, at, parts }: Sourced, paths: string[]): unknown {
  if (typeof value === "string" && /^\.\.?\//.test(value)) {
    const path = resolve(at?.line ? dirname(at.file) : "", value);
    if (!existsSync(path)) return value;
    paths.push(path);
    return path;
  }
  if (!parts) return value;
  const entries = Array.from(parts, ([key, part]) => [key, withFullPaths(part, paths)] as const);
  return Array.isArray(value) ? entries.map(([, item]) => item) : Object.fromEntries(entries);
}

function prepareCommand(command: readonly string[], layers: readonly Sourced[], seed: number | undefined): PreparedRun {
  const paths = command.filter((word) => word.startsWith("/"));
  const parameters = `${JSON.stringify(withFullPaths(layers.reduce(laidOver, sourcedMap([])), paths))}\n`;
  const filled = (word: string, folder: string): string =>
    word.replace(
      /\{(parameters|out|seed)\}/g,
      (_, name) => name === "seed" ? String(seed ?? 0) : resolve(folder, name === "out" ? "." : PARAMETERS),
    );
  return {
    files: { [PARAMETERS]: parameters },
    command: (folder) => command.map((word) => filled(word, folder)),
    seed,
    output: "stdout.txt",
    fingerprint: () => fingerprintOf([command, parameters, seed], paths),
  };
}

/** Throws an InputError if the driver's config does not take the parameters. */
export async function prepareRun(
  one: Case,
  varied: ReadonlyMap<string, Sourced>,
  seed: number | undefined,
  options: RunOptions,
  warnings: Problems,
): Promise<PreparedRun> {
  const layers = [...one.parameters, sourcedMap(varied)];
  return "command" in one.driver
    ? prepareCommand(one.driver.command, layers, seed)
    : await prepareConfig(one.driver.configs, one, layers, seed, options, warnings);
}
