import type { Scan } from "../acquisition/mod.ts";
import { restoreSettings, saveSettings, type Simulation, Trace } from "../simulation/mod.ts";
import { formatDuration, printable, RunError } from "../spec/mod.ts";
import { LineFile } from "../storage/mod.ts";
import type { RunFlags } from "./flags.ts";
import { plotLine, plotMap } from "./plot.ts";
import { showProgress } from "./progress.ts";
import { counted, log, print } from "./terminal.ts";

const INTERRUPTED = 130;
/** A day of virtual time. */
const RESTORE_LIMIT = 86_400e9;
const STOP_SIGNALS: Deno.Signal[] = Deno.build.os === "windows"
  ? ["SIGINT", "SIGBREAK"]
  : ["SIGINT", "SIGTERM", "SIGHUP"];

export interface Ending {
  /** Virtual nanoseconds. */
  readonly until?: number;
  /** Ends with the scans, whatever else goes on. */
  readonly withScans?: boolean;
  /** Logged once the run can be stopped cleanly. */
  readonly announcement?: string;
}

/** Aborts its signal on Ctrl-C and its kin, in place of their ending the process. */
function catchInterrupts(): Disposable & { signal: AbortSignal } {
  const controller = new AbortController();
  let first = 0;
  const interrupt = (): void => {
    // Closing files takes moments. Long after that, a device must be hanging, and the user insists.
    if (controller.signal.aborted && performance.now() - first > 2000) Deno.exit(INTERRUPTED);
    first ||= performance.now();
    controller.abort();
  };
  for (const name of STOP_SIGNALS) Deno.addSignalListener(name, interrupt);
  return {
    signal: controller.signal,
    [Symbol.dispose]: () => STOP_SIGNALS.forEach((name) => Deno.removeSignalListener(name, interrupt)),
  };
}

function describeScan({ title, points, plan, preview, outcome, files }: Scan): string {
  const all = counted(plan.path.length, "point");
  const done = outcome!.reason === "" ? all : `${points} of ${all}; ${outcome!.reason}`;
  const lines = [printable(`Scan ${files!.number}, ${title}: ${done}`)];
  if (preview && points > 0) {
    const { values, axes, column } = preview;
    lines.push(axes.length > 1 ? plotMap(values, axes, column) : plotLine(values, axes[0], column));
  }
  return `${lines.join("\n")}\n`;
}

/** Lets virtual time pass, unpaced, until every motor is where the file has it. */
async function restore(simulation: Simulation, path: string, signal: AbortSignal): Promise<void> {
  const status = restoreSettings(simulation.signals, path);
  await simulation.run({ until: RESTORE_LIMIT, signal, done: () => status.done });
  if (signal.aborted || status.done && status.failure === undefined) return;
  throw new RunError(`${path} was not restored: ${status.failure ?? "a device never got there"}`);
}

/** Runs a simulation and its scans as a command does: with progress, Ctrl-C and a summary. Gives the exit code. */
export async function execute(simulation: Simulation, flags: RunFlags, ending: Ending): Promise<number> {
  const { until, withScans } = ending;
  const listening = simulation.listeners.length > 0;
  const { kernel, clock } = simulation;
  using interrupts = catchInterrupts();
  const trace = flags.trace === undefined ? undefined : new Trace(flags.trace, kernel);
  const files: string[] = [];
  let points = 0;
  let lost = 0;
  let failure: Error | undefined;
  simulation.scanListeners.add((scan) =>
    scan.status.onDone(() => {
      points += scan.points;
      if (scan.files) files.push(scan.files.nexus, scan.files.documents);
      if (scan.files && !flags.json) print(describeScan(scan));
      lost += scan.lost;
      if (scan.lost > 0 && flags.json) log(`beamtwin: scan ${scan.files!.number}: ${scan.outcome!.reason}`);
      // Clients may stop a scan's motor, or ask for a scan that fails, and still expect the server to be there.
      if (scan.error && listening) log(printable(`beamtwin: ${scan.error.message}`));
      else failure ??= scan.error;
    })
  );

  if (flags.settings !== undefined) await restore(simulation, flags.settings, interrupts.signal);
  // Opened now, so that a path that is taken is refused before the work and not after it.
  const settings = flags.saveSettings === undefined ? undefined : new LineFile(flags.saveSettings);
  clock.speed = flags.speed ?? (listening ? 1 : Infinity);
  let began = performance.now();
  try {
    await simulation.startScans(simulation.spec.scans);
    if (ending.announcement) log(ending.announcement);
    using _progress = showProgress(simulation, until);
    began = performance.now();
    await simulation.run({
      until,
      signal: interrupts.signal,
      done: () => failure !== undefined || withScans === true && !simulation.activeScan,
      waits: () => listening,
    });
    simulation.activeScan?.abort(
      interrupts.signal.aborted ? "interrupted" : `the run ended at ${formatDuration(kernel.time)}`,
    );
  } finally {
    trace?.file.close();
    if (settings) saveSettings(simulation.signals, settings);
  }
  if (failure) throw failure;

  const seconds = (performance.now() - began) / 1000;
  if (trace) files.push(trace.file.path);
  if (settings) files.push(settings.path);
  if (flags.json) {
    print(JSON.stringify({ time: kernel.time, updates: kernel.updates, points, lost, wall_seconds: seconds, files }));
  } else {
    const wall = formatDuration(Number((seconds * 1e9).toPrecision(3)));
    print(`Simulated ${formatDuration(kernel.time)} in ${wall}: ${counted(kernel.updates, "update")}.`);
    for (const file of files) print(`Wrote ${file}`);
  }
  return interrupts.signal.aborted ? INTERRUPTED : 0;
}
