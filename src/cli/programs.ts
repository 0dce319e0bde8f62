import { existsSync } from "node:fs";
import { join } from "node:path";
import type { ConfigFile } from "../config/mod.ts";
import { findResumeFile } from "../coupling/mod.ts";
import type { Simulation } from "../simulation/mod.ts";
import { InputError, printable, type Spec } from "../spec/mod.ts";
import type { RunFlags } from "./flags.ts";
import { log } from "./terminal.ts";

/** Says how a simulation's external programs are to be run, before anything starts them. */
export function configurePrograms({ programs, spec }: Simulation, { manager, pin }: RunFlags): void {
  if (spec.workflow && spec.components.size === 0) {
    throw new InputError("there is no model to run", "Also give the yMMSL file that has one.");
  }
  if (programs) programs.options = { manager, pin, log: (line) => log(printable(line)) };
}

/** With nothing but MUSCLE3 programs, their own snapshots are all there is to save. */
export function isWorkflowAlone({ components, scans }: Spec): boolean {
  return components.size > 0 && scans.length === 0 && components.values().every(({ type }) => type === "muscle");
}

/** Where `--resume` means MUSCLE3's snapshots: the files and flags of a new run that starts from them. */
export function resumeWorkflow(
  files: readonly ConfigFile[],
  flags: RunFlags,
): { files: ConfigFile[]; flags: RunFlags } | undefined {
  const { resume: path, out } = flags;
  if (!path) return undefined;
  const isOurs = ["checkpoints", "journal"].some((name) => existsSync(join(path, name)));
  const found = isOurs ? undefined : findResumeFile(path);
  if (!found) return undefined;
  const { file, folder, configuration } = found;
  if (files.length === 0 && !configuration) {
    throw new InputError(`${file} has no configuration.ymmsl in its run's folder`, "Give the model's files too.");
  }
  log(printable(`Resuming from ${file}.`));
  return {
    files: [...files.length > 0 ? files : [configuration!], file],
    flags: { ...flags, resume: undefined, out: out ?? (configuration && folder) },
  };
}
