import { Status } from "../signals/mod.ts";
import { Crossing } from "./crossing.ts";
import type { ScanRun } from "./scan_run.ts";
import { type Procedure, until } from "./waits.ts";

/** The last axis crosses each row at constant speed. A trigger that finds a detector busy or dead loses its point. */
export function* flyScan(run: ScanRun): Procedure {
  const { plan: { path, flight }, kernel, axes, detectors } = run;
  const flown = axes.length - 1;
  const points = path.axes[flown].points;
  let exposing: Status | undefined;
  let readyAt = 0;

  const trigger = (): void => {
    const index = run.cursor++;
    const time = kernel.time;
    if (exposing?.done === false || time < readyAt) return run.lose();
    const positions = axes.map(({ readback }) => Number(readback.read()));
    exposing = Status.all([until(kernel, time), ...detectors.map((detector) => detector.trigger())]);
    exposing.onDone(({ failure }) => {
      readyAt = kernel.time + Math.max(0, ...detectors.map(({ deadTime }) => deadTime));
      if (failure !== undefined || detectors.some(({ missing }) => missing > 0)) run.lose();
      else run.record(index, time, positions);
    });
  };

  while (run.cursor < path.length) {
    while (run.pause()) yield run.pause()!;
    const [from, to] = [run.cursor, run.cursor + points - 1].map((index) => path.positionAt(index, flown));
    const crossing = new Crossing(kernel, flight!, axes[flown], from, to);
    yield run.move(axes.map((_, axis) => axis === flown ? crossing.start : path.positionAt(run.cursor, axis)));
    yield* crossing.fly(
      points,
      run.staging,
      trigger,
      (status) => run.limited(status, path.axes[flown].name, crossing.duration),
    );
    if (exposing) {
      yield run.limited(
        exposing,
        "the last exposure",
        Math.max(0, ...detectors.map(({ busyTime = 0 }) => busyTime)),
      );
    }
  }
}
