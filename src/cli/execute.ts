import { Abandoned } from "../coupling/mod.ts";
import { restoreSettings, saveSettings, type Simulation, Trace } from "../simulation/mod.ts";
import { describeFailure, formatDuration, RunError } from "../spec/mod.ts";
import { LineFile } from "../storage/mod.ts";
import type { RunFlags } from "./flags.ts";
import { catchInterrupts, INTERRUPTED } from "./interrupts.ts";
import { type Run, warn } from "./open_run.ts";
import { configurePrograms } from "./programs.ts";
import { showProgress } from "./progress.ts";
import { readyLine } from "./ready_line.ts";
import { log } from "./terminal.ts";

/** A day of virtual time. */
const RESTORE_LIMIT = 86_400e9;

export interface Course {
  /** Opens the listeners that the verb has. They are closed when the run ends, however it does. */
  listen(): Promise<void>;
  /** Called once its scans have been started, before the clock runs. */
  begun?(): void;
  /** Logs `ready` even where nothing listens. */
  readonly alwaysReady?: boolean;
  /** Virtual nanoseconds. */
  readonly until?: number;
  /** Ends with the scans, whatever else goes on. */
  readonly withScans?: boolean;
}

/** Lets virtual time pass, unpaced, until every motor is where the file has it. */
async function restore(simulation: Simulation, path: string, signal: AbortSignal): Promise<void> {
  const status = restoreSettings(simulation.signals, path);
  await simulation.run({ until: RESTORE_LIMIT, signal, done: () => status.done });
  if (signal.aborted || status.done && status.failure === undefined) return;
  throw new RunError(`${path} was not restored: ${status.failure ?? "a device never got there"}`);
}

/** Starts the files' scans, and the journal of a run that may be resumed or replayed. */
async function begin({ simulation, journal, resumed }: Run): Promise<void> {
  const { spec: { scans, checkpoints }, faults, listeners } = simulation;
  faults.reachListeners();
  if (!journal) return;
  if (!resumed) await simulation.startScans(scans);
  if (checkpoints.simulationTime.length + checkpoints.wallclockTime.length > 0) journal.open();
  journal.live = listeners.length > 0;
  // Writing down a large system takes a while, which the first client to write should not have to wait for.
  if (journal.live && simulation.spec.components.size > 1000) journal.openEarly();
}

/** Takes the last checkpoint, and ends the scan that is still under way. */
async function end({ simulation, journal, checkpointer, player }: Run, interrupted: boolean): Promise<void> {
  const reason = player?.ending ??
    (interrupted ? "interrupted" : `the run ended at ${formatDuration(simulation.kernel.time)}`);
  try {
    await checkpointer?.finish();
    if (simulation.spec.checkpoints.atEnd) await checkpointer?.take();
    else if (interrupted) {
      await checkpointer?.take().catch((thrown) => warn(`no checkpoint: ${describeFailure(thrown)}`));
    }
  } finally {
    journal?.end(reason);
    simulation.activeScan?.abort(reason);
  }
}

/** A killed run's journal does not tell when it ended. Its replay goes on to `until`, or else to the end of its scans. */
function isReplayed({ player, simulation }: Run, until: number | undefined): boolean {
  if (!player?.done) return false;
  return player.ending !== undefined || until === undefined && (simulation.activeScan?.paused ?? true);
}

/** Runs a simulation and its scans as a command does: with progress, Ctrl-C and a summary. Gives the exit code. */
export async function execute(run: Run, flags: RunFlags, course: Course): Promise<number> {
  if (log.debug) Trace.follow(run.simulation.kernel, log.debug);
  try {
    await course.listen();
    return await runToEnd(run, flags, course);
  } finally {
    await Promise.all(run.simulation.listeners.map((listener) => listener.close()));
  }
}

async function runToEnd(run: Run, flags: RunFlags, { until, withScans, alwaysReady, begun }: Course): Promise<number> {
  const { simulation, report, trace, journal, checkpointer } = run;
  const listening = simulation.listeners.length > 0;
  using interrupts = run.interrupts ?? catchInterrupts();
  const { signal } = interrupts;
  const { programs } = simulation;
  configurePrograms(simulation, flags);
  signal.addEventListener("abort", () => programs?.interrupt());
  if (flags.settings !== undefined) await restore(simulation, flags.settings, signal);
  // Opened now, so that a path that is taken is refused before the work and not after it.
  const settings = flags.saveSettings === undefined ? undefined : new LineFile(flags.saveSettings);
  simulation.clock.speed = flags.speed ?? (listening ? 1 : Infinity);
  let began = performance.now();
  try {
    await programs?.start(simulation.kernel);
    await begin(run);
    begun?.();
    // Only now can the run be stopped cleanly.
    if (listening || alwaysReady) log(readyLine(simulation));
    using _progress = showProgress(simulation, until);
    began = performance.now();
    await simulation.run({
      until,
      signal,
      done: () =>
        report.failure !== undefined || isReplayed(run, until) || withScans === true && !simulation.activeScan,
      waits: () => listening,
    });
    if (report.failure) throw report.failure;
    await end(run, signal.aborted);
    await programs?.finish(signal);
  } catch (thrown) {
    if (!(thrown instanceof Abandoned)) throw thrown;
    warn(`no checkpoint: ${thrown.message}`);
    return INTERRUPTED;
  } finally {
    await programs?.stop();
    journal?.end("the run failed");
    trace?.file.close();
    if (settings) saveSettings(simulation.signals, settings);
  }
  if (report.failure) throw report.failure;

  for (const file of [trace?.file, settings]) if (file) report.files.push(file.path);
  for (const file of programs?.files ?? []) report.files.push(file);
  if (programs?.folder) report.files.push(programs.folder);
  report.summarise((performance.now() - began) / 1000, { checkpoint: checkpointer?.latest, journal: journal?.path });
  return signal.aborted ? INTERRUPTED : 0;
}
