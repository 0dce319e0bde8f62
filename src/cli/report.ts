import type { Scan } from "../acquisition/mod.ts";
import type { Simulation } from "../simulation/mod.ts";
import { formatDuration, formatProblem, printable } from "../spec/mod.ts";
import { plotLine, plotMap } from "./plot.ts";
import { isWorkflowAlone } from "./programs.ts";
import { counted, log, print } from "./terminal.ts";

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

/** Tells of each scan as it ends, and of the whole run at its end. */
export class Report {
  /** Of the first scan that failed, where that ends the run. */
  failure?: Error;
  readonly files: string[] = [];
  readonly #simulation: Simulation;
  readonly #json: boolean;

  /** Clients may stop a scan's motor, or ask for a scan that fails, and still expect the run to go on: then it `tolerates`. */
  constructor(simulation: Simulation, json = false, tolerates: () => boolean) {
    this.#simulation = simulation;
    this.#json = json;
    simulation.warningListeners.add((warning) => log(formatProblem(warning)));
    simulation.scanListeners.add((scan) =>
      scan.status.onDone(() => {
        if (scan.files) this.files.push(scan.files.nexus, scan.files.documents);
        if (scan.files && !json) print(describeScan(scan));
        if (scan.lost > 0 && json) log(`beamtwin: scan ${scan.files!.number}: ${scan.outcome!.reason}`);
        if (scan.error && scan.files) {
          log(
            printable(`Wrote ${scan.files.nexus} and ${scan.files.documents}, with ${counted(scan.points, "point")}`),
          );
        }
        if (scan.error && tolerates()) log(printable(`beamtwin: ${scan.error.message}`));
        else this.failure ??= scan.error;
      })
    );
  }

  summarise(seconds: number, { checkpoint, journal }: { checkpoint?: string; journal?: string }): void {
    const { spec, programs, listeners, kernel: { time, updates, nextTime }, tally: { points, lost } } =
      this.#simulation;
    const { files } = this;
    if (this.#json) {
      return print(JSON.stringify({ time, updates, points, lost, wall_seconds: seconds, files, checkpoint, journal }));
    }
    const wall = formatDuration(seconds * 1e9, { digits: 3 });
    if (isWorkflowAlone(spec)) print(`Ran ${counted(programs?.instances.length ?? 0, "instance")} in ${wall}.`);
    else print(`Simulated ${formatDuration(time)} in ${wall}: ${counted(updates, "update")}.`);
    if (time === 0 && nextTime === Infinity && files.length + listeners.length === 0 && !programs) {
      log(
        "The files have no scans, and nothing in them moves by itself. Try the verb scan, --serve or --epics PREFIX.",
      );
    }
    for (const file of files) print(`Wrote ${file}`);
    if (journal) print(`Wrote ${journal}, for replay`);
    if (checkpoint) print(`Wrote ${checkpoint}, for --resume`);
  }
}
