import { Status } from "../signals/mod.ts";
import { RunError } from "../spec/mod.ts";
import type { ScanRun } from "./scan_run.ts";
import { type Procedure, until } from "./waits.ts";

/** At each point: move, wait, trigger, wait, read. */
export function* stepScan(run: ScanRun): Procedure {
  const { plan: { path, spec: { exposure } }, kernel, axes, detectors } = run;
  for (; run.cursor < path.length; run.cursor++) {
    while (run.pause()) yield run.pause()!;
    yield run.move(axes.map((_, axis) => path.positionAt(run.cursor, axis)));
    const waits = detectors.map((detector) => run.limited(detector.trigger(), detector.name, detector.busyTime));
    // Time passes even where no detector takes any, and each point has a tick of its own.
    if (exposure !== undefined || waits.length === 0) waits.push(until(kernel, kernel.time + (exposure ?? 0)));
    yield Status.all(waits);
    for (const { name, missing, exposures } of detectors) {
      if (missing > 0) throw new RunError(`${name} delivered ${exposures - missing} of ${exposures} exposures`);
    }
    run.record(run.cursor, kernel.time, axes.map(({ readback }) => Number(readback.read())));
  }
}
