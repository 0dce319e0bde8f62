import { sizeOfShape } from "../numeric/mod.ts";
import type { Column, Recorder, Row, ScanLayout } from "./recorder.ts";

const MOST_CELLS_IN_LINE = 1024;
const MOST_CELLS_IN_SIDE = 256;

interface PreviewAxis {
  readonly name: string;
  readonly units?: string;
  readonly from: number;
  readonly to: number;
  readonly cells: number;
}

/**
 * A small picture of a scan's plotted reading, for terminals and browsers: a line, or a map over the two fastest axes.
 * Points that share a cell are averaged, so its size does not grow with the scan's.
 */
export class ScanPreview implements Recorder {
  readonly column: Column;
  /** The slower first. */
  readonly axes: readonly PreviewAxis[];
  readonly #plotted: number;
  /** For each of those, the share of it at which a point lies, from 0 to below 1. */
  readonly #shares: readonly ((index: number) => number)[];
  readonly #sums: Float64Array;
  readonly #counts: Uint32Array;

  constructor({ path, columns, plotted }: ScanLayout) {
    const long = path.shape.flatMap((size, axis) => size > 1 ? [axis] : []);
    const shown = path.kind === "spiral" ? [0, 1] : long.length > 0 ? long.slice(-2) : [0];
    this.#plotted = plotted;
    this.column = columns[plotted];
    this.axes = shown.map((axis) => {
      const spec = path.axes.at(axis);
      const cells = Math.min(spec?.points ?? path.length, shown.length > 1 ? MOST_CELLS_IN_SIDE : MOST_CELLS_IN_LINE);
      if (!spec) return { name: "point", from: 1, to: path.length, cells };
      const { name, units } = columns[axis];
      // The positions of a list need not be even, or in order.
      return spec.values
        ? { name: `point of ${name}`, from: 1, to: spec.points, cells }
        : { name, units, from: spec.from, to: spec.to, cells };
    });
    this.#shares = shown.map((axis, side) => {
      if (path.kind !== "spiral") return (index) => (path.stepAt(index, axis) + 0.5) / path.shape[axis];
      const { from, to } = this.axes[side];
      return (index) => Math.min(1 - 1e-9, (path.positionAt(index, axis) - from) / (to - from) || 0);
    });
    this.#sums = new Float64Array(sizeOfShape(this.axes.map(({ cells }) => cells)));
    this.#counts = new Uint32Array(this.#sums.length);
  }

  /** Row after row; NaN where the scan has not been. */
  get values(): Float64Array {
    return this.#sums.map((sum, cell) => sum / this.#counts[cell]);
  }

  point(index: number, _time: number, row: Row): void {
    const cell = this.axes.reduce(
      (cell, { cells }, side) => cell * cells + Math.floor(this.#shares[side](index) * cells),
      0,
    );
    this.#sums[cell] += row[this.#plotted] as number;
    this.#counts[cell]++;
  }
}
