import type { Procedure } from "./course.ts";
import { Crossing } from "./crossing.ts";
import type { FlightProgress } from "./progress.ts";
import { type ScanRun, whilePaused } from "./scan_run.ts";

/** The last axis crosses each row at constant speed. A trigger that finds a detector busy or dead loses its point. */
export function* flyScan(run: ScanRun): Procedure {
  const { plan: { path, flight }, course, progress, axes, detectors } = run;
  const { kernel } = course;
  const flown = axes.length - 1;
  const { name, points } = path.axes[flown];
  const state = progress.flight ??= { rowStart: 0, crossing: { point: 0 }, readyAt: 0 };

  const follow = (exposure: NonNullable<FlightProgress["exposure"]>): void => {
    const waiting = course.waitFor(exposure.waits, (left) => exposure.waits = left);
    state.exposure = exposure;
    waiting.onDone(({ failure }) => {
      state.exposure = undefined;
      state.readyAt = kernel.time + Math.max(0, ...detectors.map(({ deadTime }) => deadTime));
      if (failure !== undefined || detectors.some(({ missing }) => missing > 0)) progress.lost.push(exposure.index);
      else run.record(exposure.index, exposure.time, exposure.positions);
    });
  };
  const trigger = (): void => {
    const [index, time] = [progress.cursor++, kernel.time];
    if (state.exposure || time < state.readyAt) return void progress.lost.push(index);
    follow({
      index,
      time,
      positions: run.positions(),
      waits: [{ until: time }, ...detectors.map((one) => one.trigger())],
    });
  };

  if (state.exposure) follow(state.exposure);
  for (; state.rowStart < path.length; state.rowStart += points, state.crossing = { point: 0 }) {
    const { rowStart } = state;
    const [from, to] = [rowStart, rowStart + points - 1].map((index) => path.positionAt(index, flown));
    const crossing = new Crossing(course, flight!, axes[flown], { from, to, points });
    yield* whilePaused(run);
    yield course.step(
      "move",
      () => run.move(axes.map((_, axis) => axis === flown ? crossing.start : path.positionAt(rowStart, axis))),
    );
    if (course.resuming !== "last exposure") {
      yield* crossing.fly(state.crossing, run.staging, trigger, {
        what: name,
        timeout: run.timeout(crossing.duration)!,
      });
    }
    yield course.step("last exposure", () => {
      const timeout = run.timeout(Math.max(0, ...detectors.map(({ busyTime = 0 }) => busyTime)));
      return state.exposure?.waits.map((wait) => course.limited(wait, "the last exposure", timeout)) ?? [];
    });
  }
}
