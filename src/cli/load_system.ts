import type { ConfigFile } from "../config/mod.ts";
import { prepareSpec, typesWith } from "../simulation/mod.ts";
import { formatProblem, type ScanSpec } from "../spec/mod.ts";
import type { ConfigFlags, PluginFlags } from "./flags.ts";
import { loadPlugins } from "./plugins/load_plugins.ts";
import { log } from "./terminal.ts";

export type System = Awaited<ReturnType<typeof prepareSpec>>;

/** The built-in kinds of device and the plug-ins' own, by name. */
export async function loadTypes(flags: PluginFlags): Promise<System["types"]> {
  return typesWith((await loadPlugins(flags)).devices);
}

/** Reads the files as the flags say, and shows the warnings. */
export async function loadSystem(
  files: readonly ConfigFile[],
  flags: ConfigFlags,
  scans?: readonly ScanSpec[],
): Promise<System> {
  const { seed, set: settings, macros, epics, model, modelOnly } = flags;
  const system = await prepareSpec(files, {
    seed,
    settings,
    scans,
    macros,
    epics,
    model,
    modelOnly,
    ...await loadPlugins(flags),
  });
  for (const warning of system.warnings) log(formatProblem(warning));
  return system;
}
