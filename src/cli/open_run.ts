import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import type { ConfigFile } from "../config/mod.ts";
import {
  apply,
  branch,
  Checkpointer,
  eventsFor,
  findOrigin,
  Journal,
  type Player,
  prepareSpec,
  reconcile,
  resumeInPlace,
  Simulation,
  Trace,
  traceLength,
} from "../simulation/mod.ts";
import { formatDuration, formatProblem, InputError, printable, type ScanSpec } from "../spec/mod.ts";
import type { RunFlags } from "./flags.ts";
import { catchInterrupts, type Interrupts } from "./interrupts.ts";
import { loadSystem } from "./load_system.ts";
import { configurePrograms, isWorkflowAlone, resumeWorkflow } from "./programs.ts";
import { Report } from "./report.ts";
import type { Services } from "./services.ts";
import { log } from "./terminal.ts";

const DEFAULT_OUT = "out";

/** A simulation that is ready to listen and to run, with what records it. A replay has a player in place of a journal. */
export interface Run {
  readonly simulation: Simulation;
  readonly report: Report;
  readonly trace?: Trace;
  readonly journal?: Journal;
  readonly checkpointer?: Checkpointer;
  readonly player?: Player;
  /** Caught since a resume began to write, so that Ctrl-C leaves whole files then too. */
  readonly interrupts?: Interrupts;
  /** It goes on from an earlier run, whose scans have been started. */
  readonly resumed?: boolean;
}

export const warn = (message: string): void => log(formatProblem({ severity: "warning", message }));

/** The first of `STEM_0001`, `STEM_0002`, … that is free. */
export function newFolderIn(folder: string, stem: string): string {
  for (let number = 1;; number++) {
    const path = join(folder, `${stem}_${String(number).padStart(4, "0")}`);
    if (!existsSync(path)) return path;
  }
}

/** `scans` stand in place of the files' own. With `--resume`, no files stand for the checkpoint's own config. */
export async function openRun(
  files: readonly ConfigFile[],
  flags: RunFlags,
  prepare: Services["prepare"],
  scans?: readonly ScanSpec[],
): Promise<Run> {
  ({ files, flags } = resumeWorkflow(files, flags) ?? { files, flags });
  if (flags.resume !== undefined) return await resumeRun(flags.resume, files, flags, prepare, scans);
  const { spec, types } = await loadSystem(files, flags, scans);
  const simulation = new Simulation(spec, { types, out: flags.out ?? DEFAULT_OUT, workers: flags.workers });
  const report = new Report(simulation, flags.json, () => simulation.listeners.length > 0);
  const trace = flags.trace === undefined ? undefined : new Trace(flags.trace, simulation.kernel);
  await prepare(simulation);
  if (isWorkflowAlone(spec)) return { simulation, report, trace };
  const journal = new Journal(simulation, { trace: flags.trace, warn });
  return {
    simulation,
    report,
    trace,
    journal,
    checkpointer: new Checkpointer(simulation, journal, trace?.file, false),
  };
}

async function resumeRun(
  path: string,
  files: readonly ConfigFile[],
  flags: RunFlags & { readonly until?: number },
  prepare: Services["prepare"],
  scans?: readonly ScanSpec[],
): Promise<Run> {
  if (flags.settings !== undefined) {
    throw new InputError("--settings is for a run's start", "With --resume, use --set.");
  }
  const origin = await findOrigin(path, warn);
  const time = origin.checkpoint?.simulation.kernel.time ?? 0;
  if (flags.until !== undefined && flags.until < time) {
    throw new InputError(
      `--until ${formatDuration(flags.until)} is before the checkpoint, which is at ${formatDuration(time)}`,
      "It counts from the run's start.",
    );
  }
  const storedFile = { name: `the config in ${origin.checkpoint?.path ?? origin.files.journal}`, text: origin.config };
  const { epics } = origin;
  const { types, spec: given } = await loadSystem(
    files.length > 0 ? files : [storedFile],
    files.length > 0 ? flags : { ...flags, epics: flags.epics ?? epics },
    scans?.length ? scans : undefined,
  );
  const { spec: stored } = await prepareSpec([storedFile], { devices: [...types.values()], epics });
  const { spec, whatIfs } = reconcile(
    stored,
    scans?.length === 0 ? { ...given, scans: stored.scans } : given,
    types,
    flags.set ?? [],
  );

  const { folder } = origin.files;
  const elsewhere = flags.out !== undefined && resolve(flags.out) !== resolve(folder);
  const inPlace = !elsewhere && !origin.earlier && whatIfs.length === 0;
  if (!inPlace && !origin.checkpoint) throw new InputError(`${folder} has no checkpoint to branch from`);
  const out = inPlace ? folder : elsewhere ? flags.out! : newFolderIn(folder, "branch");
  const simulation = new Simulation(spec, { types, out, workers: flags.workers });
  const changes = eventsFor(whatIfs, simulation);
  await prepare(simulation);
  configurePrograms(simulation, flags);
  let catchingUp = true;
  const report = new Report(simulation, flags.json, () => catchingUp || simulation.listeners.length > 0);
  const kept = inPlace && flags.trace !== undefined ? traceLength(origin, flags.trace) : undefined;
  const trace = flags.trace === undefined ? undefined : new Trace(flags.trace, simulation.kernel, kept);

  const from = origin.checkpoint ? `${origin.checkpoint.path}, at ${formatDuration(time)}` : "the start";
  const interrupts = catchInterrupts();
  log(printable(`Resuming from ${from}${inPlace ? "" : `, into ${out}`}.`));
  const carryOn = await (inPlace ? resumeInPlace : branch)(simulation, origin);
  catchingUp = false;
  const journal = new Journal(simulation, { trace: flags.trace, warn, carryOn });
  for (const change of changes) apply(change, simulation);
  const checkpointer = new Checkpointer(simulation, journal, trace?.file, origin.checkpoint !== undefined);
  return { simulation, report, trace, journal, checkpointer, interrupts, resumed: true };
}
