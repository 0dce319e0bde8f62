import { sizeOfShape } from "../numeric/mod.ts";
import type { AxisSpec, ScanSpec } from "../spec/mod.ts";

/** Both ends are exact, and rounding puts nothing outside them. */
function between(from: number, to: number, steps: number, step: number): number {
  if (step === 0) return from;
  if (step === steps) return to;
  const value = (from * (steps - step) + to * step) / steps;
  return Math.min(Math.max(value, Math.min(from, to)), Math.max(from, to));
}

/** The value of an axis at its `step`, counted from 0. */
export function valueAt({ from, to, points, values }: AxisSpec, step: number): number {
  return values ? values[step] : between(from, to, points - 1, step);
}

/** Why the keys of a scan do not make a path. */
export function pathFault({ axes, snake, zip, spiral, fly }: ScanSpec): string | undefined {
  const kinds = Object.entries({ snake, zip, spiral }).flatMap(([kind, chosen]) => chosen ? [kind] : []);
  if (kinds.length > 1) return `a scan cannot be both ${kinds.join(" and ")}`;
  if (zip && axes.some(({ points }) => points !== axes[0].points)) {
    return `zipped axes need the same number of points, but ${
      axes.map(({ name, points }) => `${name} has ${points}`).join(" and ")
    }`;
  }
  if (spiral && (axes.length !== 2 || axes.some(({ values }) => values))) {
    return "a spiral takes two axes, each with from, to and points";
  }
  if (!fly) return undefined;
  if (spiral || zip && axes.length > 1) {
    return `a ${kinds[0]} cannot be flown: only the last axis of a line or grid flies`;
  }
  const last = axes.at(-1);
  const flyable = last && !last.values && last.points > 1 && last.from !== last.to;
  return flyable ? undefined : "a fly scan needs a last axis with two or more evenly spaced points";
}

/** Where a scan goes. Any point follows from its index alone, so a cursor is all the state that a scan needs. */
export class Path {
  readonly kind: "count" | "line" | "grid" | "snake" | "zip" | "spiral";
  readonly axes: readonly AxisSpec[];
  /** One size for each axis of a grid; else only the length. */
  readonly shape: readonly number[];
  readonly length: number;
  /** For each dimension, the points between two of its steps. */
  readonly #strides: readonly number[];

  /** The axes are shifted by `origins`, for a relative scan. */
  constructor({ axes, count, snake, zip, spiral }: ScanSpec, origins?: readonly number[]) {
    const sizes = axes.map(({ points }) => points);
    this.kind = (["count", "line"] as const)[axes.length] ??
      (spiral ? "spiral" : zip ? "zip" : snake ? "snake" : "grid");
    this.axes = axes.map((axis, index) => {
      const shift = (value: number): number => value + (origins?.[index] ?? 0);
      return origins ? { ...axis, from: shift(axis.from), to: shift(axis.to), values: axis.values?.map(shift) } : axis;
    });
    // A spiral has the grid's density, over the share of the grid that its ellipse covers.
    this.shape = spiral
      ? [Math.max(1, Math.round(Math.PI / 4 * sizeOfShape(sizes)))]
      : zip || axes.length === 0
      ? [sizes[0] ?? count]
      : sizes;
    this.length = sizeOfShape(this.shape);
    this.#strides = this.shape.map((_, dimension) => sizeOfShape(this.shape.slice(dimension + 1)));
  }

  /** Which of its steps a dimension of `shape` is at, at the point `index`. */
  stepAt(index: number, dimension: number): number {
    const steps = Math.floor(index / this.#strides[dimension]);
    const size = this.shape[dimension];
    const backward = this.kind === "snake" && Math.floor(steps / size) % 2 === 1;
    return backward ? size - 1 - steps % size : steps % size;
  }

  positionAt(index: number, axis: number): number {
    if (this.kind !== "spiral") return valueAt(this.axes[axis], this.kind === "zip" ? index : this.stepAt(index, axis));
    // With both the angle and the radius as the root of the index, turns and points are evenly spaced.
    const angle = Math.sqrt(4 * Math.PI * index);
    const reach = Math.sqrt(index / Math.max(1, this.length - 1)) * (axis === 0 ? Math.sin(angle) : Math.cos(angle));
    return between(this.axes[axis].from, this.axes[axis].to, 2, 1 + reach);
  }
}
