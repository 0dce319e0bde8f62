import type { ConfigFile } from "../config/mod.ts";
import { prepareSpec } from "../simulation/mod.ts";
import { formatProblem, type ScanSpec } from "../spec/mod.ts";
import type { ConfigFlags } from "./flags.ts";
import { loadPlugins } from "./plugins.ts";
import { log } from "./terminal.ts";

export type System = ReturnType<typeof prepareSpec>;

/** Reads the files as the flags say, and shows the warnings. */
export async function loadSystem(
  files: readonly ConfigFile[],
  { seed, set: settings, plugin = [] }: ConfigFlags,
  scans?: readonly ScanSpec[],
): Promise<System> {
  const system = prepareSpec(files, { seed, settings, scans, devices: await loadPlugins(plugin) });
  for (const warning of system.warnings) log(formatProblem(warning));
  return system;
}
