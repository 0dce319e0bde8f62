import { countUpTo, interpolate, type Points, pointsOf } from "../numeric/mod.ts";
import { type NumberColumn, parseDuration, splitUnits } from "../spec/mod.ts";

/** Times, and a value for each. */
type Series = readonly NumberColumn[];

const timed = new WeakMap<Series, Points>();

/** Nanoseconds in one of the first column's units, which are seconds unless it says otherwise. */
export function timeUnitOf([times]: Series): number | undefined {
  return parseDuration(`1 ${splitUnits(times).units?.toLowerCase() ?? "s"}`);
}

/** The value at a time, and when to look again: at the next row, or with a `period` when that has passed. */
export function followSeries(series: Series, time: number, period?: number): { value: number; next: number } {
  if (!timed.has(series)) {
    const { xs, ys } = pointsOf(series[0].values, series[1].values);
    const unit = timeUnitOf(series)!;
    timed.set(series, { xs: xs.map((x) => Math.round(x * unit)), ys });
  }
  const points = timed.get(series)!;
  const passed = countUpTo(points.xs, time);
  const next = points.xs[passed] ?? Infinity;
  if (period === undefined || passed === 0 || next === Infinity) {
    return { value: points.ys[Math.max(0, passed - 1)], next };
  }
  return { value: interpolate(points, time), next: Math.min(next, time + period) };
}
