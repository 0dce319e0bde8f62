import { RunError } from "../spec/mod.ts";
import type { Procedure, Wait } from "./course.ts";
import { type ScanRun, whilePaused } from "./scan_run.ts";

/** At each point: move, wait, trigger, wait, read. */
export function* stepScan(run: ScanRun): Procedure {
  const { plan: { path, spec: { exposure } }, course, progress, axes, detectors } = run;
  const move = (): Wait[] => run.move(axes.map((_, axis) => path.positionAt(progress.cursor, axis)));
  const expose = (): Wait[] => {
    const waits = detectors.map((one) => course.limited(one.trigger(), one.name, run.timeout(one.busyTime)));
    // Time passes even where no detector takes any, and each point has a tick of its own.
    if (exposure !== undefined || waits.length === 0) waits.push({ until: course.kernel.time + (exposure ?? 0) });
    return waits;
  };
  for (; progress.cursor < path.length; progress.cursor++) {
    if (progress.paused || course.resuming) yield* whilePaused(run);
    yield course.step("move", move);
    yield course.step("expose", expose);
    for (const { name, missing, exposures } of detectors) {
      if (missing > 0) throw new RunError(`${name} delivered ${exposures - missing} of ${exposures} exposures`);
    }
    run.record(progress.cursor, course.kernel.time, run.positions());
  }
}
