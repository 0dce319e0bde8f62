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
  readonly #layout: ScanLayout;
  readonly #shown: readonly number[];
  readonly #sums: Float64Array;
  readonly #counts: Uint32Array;
  #points = 0;

  constructor(layout: ScanLayout) {
    const { path, columns, plotted } = layout;
    const long = path.shape.flatMap((size, axis) => size > 1 ? [axis] : []);
    this.#layout = layout;
    this.#shown = long.length > 0 ? long.slice(-2) : [0];
    this.column = columns[plotted];
    this.axes = this.#shown.map((axis) => {
      const cells = Math.min(path.shape[axis], this.#shown.length > 1 ? MOST_CELLS_IN_SIDE : MOST_CELLS_IN_LINE);
      if (path.axes.length === 0) return { name: "point", from: 1, to: path.length, cells };
      return {
        name: columns[axis].name,
        units: columns[axis].units,
        from: path.axes[axis].from,
        to: path.axes[axis].to,
        cells,
      };
    });
    this.#sums = new Float64Array(this.axes.reduce((product, { cells }) => product * cells, 1));
    this.#counts = new Uint32Array(this.#sums.length);
  }

  /** Row after row; NaN where the scan has not been. */
  get values(): Float64Array {
    return this.#sums.map((sum, cell) => sum / this.#counts[cell]);
  }

  point(_time: number, row: Row): void {
    const { path, plotted } = this.#layout;
    let cell = 0;
    this.#shown.forEach((axis, side) => {
      const { cells } = this.axes[side];
      cell = cell * cells + Math.floor(path.stepAt(this.#points, axis) * cells / path.shape[axis]);
    });
    this.#sums[cell] += row[plotted] as number;
    this.#counts[cell]++;
    this.#points++;
  }

  baseline(): void {}

  close(): void {}
}
