import { interpolate, pointsOf, sizeOfShape } from "../numeric/mod.ts";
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

function keepsDirection(values: readonly number[]): boolean {
  const direction = Math.sign(values.at(-1)! - values[0]);
  return direction !== 0 && values.every((value, at) => at === 0 || (value - values[at - 1]) * direction >= 0);
}

/** With a straight line across the cells that lie between two points. */
function bridged(cells: Float64Array): Float64Array {
  const points = pointsOf([...cells.keys()], Array.from(cells, (value) => Number.isNaN(value) ? null : value));
  return cells.map((value, cell) =>
    cell < points.xs[0] || !(cell < points.xs.at(-1)!) ? value : interpolate(points, cell)
  );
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
  /** A line through a list of positions in order, which is drawn to scale however uneven they are. */
  readonly #isListInOrder: boolean;
  readonly #sums: Float64Array;
  readonly #counts: Uint32Array;

  constructor({ path, columns, plotted }: ScanLayout) {
    const long = path.shape.flatMap((size, axis) => size > 1 ? [axis] : []);
    const shown = path.kind === "spiral" ? [0, 1] : long.length > 0 ? long.slice(-2) : [0];
    this.#plotted = plotted;
    this.column = columns[plotted];
    const list = shown.length === 1 ? path.axes.at(shown[0])?.values : undefined;
    this.#isListInOrder = list !== undefined && keepsDirection(list);
    this.axes = shown.map((axis) => {
      const spec = path.axes.at(axis);
      const cells = Math.min(spec?.points ?? path.length, shown.length > 1 ? MOST_CELLS_IN_SIDE : MOST_CELLS_IN_LINE);
      if (!spec) return { name: "point", from: 1, to: path.length, cells };
      const { name, units } = columns[axis];
      if (this.#isListInOrder) return { name, units, from: list![0], to: list!.at(-1)!, cells: MOST_CELLS_IN_LINE };
      return spec.values
        ? { name: `point of ${name}`, from: 1, to: spec.points, cells }
        : { name, units, from: spec.from, to: spec.to, cells };
    });
    this.#shares = shown.map((axis, side) => {
      const byPosition = path.kind === "spiral" || this.#isListInOrder;
      if (!byPosition) return (index) => (path.stepAt(index, axis) + 0.5) / path.shape[axis];
      const { from, to } = this.axes[side];
      return (index) => Math.min(1 - 1e-9, (path.positionAt(index, axis) - from) / (to - from) || 0);
    });
    this.#sums = new Float64Array(sizeOfShape(this.axes.map(({ cells }) => cells)));
    this.#counts = new Uint32Array(this.#sums.length);
  }

  /** Row after row; NaN where the scan has not been. */
  get values(): Float64Array {
    const means = this.#sums.map((sum, cell) => sum / this.#counts[cell]);
    return this.#isListInOrder ? bridged(means) : means;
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
