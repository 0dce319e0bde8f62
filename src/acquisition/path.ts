import type { AxisSpec, ScanSpec } from "../spec/mod.ts";

/** The value of an axis at its `step`, counted from 0. Both ends are exact, and nothing lies outside them. */
export function valueAt({ from, to, points }: AxisSpec, step: number): number {
  if (step === 0) return from;
  if (step === points - 1) return to;
  const value = (from * (points - 1 - step) + to * step) / (points - 1);
  return Math.min(Math.max(value, Math.min(from, to)), Math.max(from, to));
}

/** Where a scan goes. Any point follows from its index alone, so a cursor is all the state that a scan needs. */
export class Path {
  readonly axes: readonly AxisSpec[];
  readonly shape: readonly number[];
  readonly length: number;
  readonly #snake: boolean;
  /** For each axis, the points between two of its steps. */
  readonly #strides: readonly number[];

  constructor({ axes, count, snake }: Pick<ScanSpec, "axes" | "count" | "snake">) {
    const product = (sizes: readonly number[]): number => sizes.reduce((all, size) => all * size, 1);
    this.axes = axes;
    this.shape = axes.length > 0 ? axes.map(({ points }) => points) : [count];
    this.length = product(this.shape);
    this.#snake = snake;
    this.#strides = this.shape.map((_, axis) => product(this.shape.slice(axis + 1)));
  }

  /** Which of its steps `axis` is at, at the scan's point `index`. */
  stepAt(index: number, axis: number): number {
    const steps = Math.floor(index / this.#strides[axis]);
    const size = this.shape[axis];
    const backward = this.#snake && Math.floor(steps / size) % 2 === 1;
    return backward ? size - 1 - steps % size : steps % size;
  }

  positionAt(index: number, axis: number): number {
    return valueAt(this.axes[axis], this.stepAt(index, axis));
  }
}
