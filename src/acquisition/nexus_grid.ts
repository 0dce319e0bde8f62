import { GrowingDataset, type Hdf5File } from "../storage/mod.ts";
import { type Path, valueAt } from "./path.ts";
import type { Column, Row, ScanLayout } from "./recorder.ts";

/** The most numbers held in memory to be put in their places. */
const MOST_HELD = 2 ** 22;

/**
 * `/entry/grid`: the numbers that a grid scan reads, laid out by position, so that a viewer shows a picture.
 * It grows by one step of the slowest axis at a time, with NaN where there is no point.
 */
export class NexusGrid {
  readonly #path: Path;
  readonly #slowest: GrowingDataset;
  readonly #maps: readonly { index: number; slab: Float64Array; dataset: GrowingDataset }[];
  /** The step of the slowest axis that the slabs are for. */
  #step = 0;
  #touched = false;

  /** Undefined for a scan that is no grid of numbers, or whose rows are too long. */
  static open(file: Hdf5File, layout: ScanLayout): NexusGrid | undefined {
    const { path, columns, plotted } = layout;
    const numbers = columns.filter(({ role, shape }) => role === "sum" || role === "reading" && shape.length === 0);
    const room = Math.floor(MOST_HELD / (path.length / path.shape[0]));
    if (path.shape.length < 2 || room === 0 || !numbers.includes(columns[plotted])) return undefined;
    return new NexusGrid(file, layout, numbers.length <= room ? numbers : [columns[plotted]]);
  }

  private constructor(file: Hdf5File, { path, columns, plotted }: ScanLayout, mapped: readonly Column[]) {
    const [steps, ...inner] = path.shape;
    const names = path.axes.map((_, axis) => columns[axis].name);
    const indices = Object.fromEntries(names.map((name, axis) => [`${name}_indices`, axis]));
    file.group("/entry/grid", { NX_class: "NXdata", signal: columns[plotted].name, axes: names, ...indices });
    const dataset = ({ name, units }: Column, shape: number[], rows: number): GrowingDataset =>
      new GrowingDataset(file, `/entry/grid/${name}`, { dtype: "float64", shape, rows, attributes: { units } });

    this.#path = path;
    this.#slowest = dataset(columns[0], [], steps);
    for (let axis = 1; axis < names.length; axis++) {
      const values = Float64Array.from({ length: path.shape[axis] }, (_, step) => valueAt(path.axes[axis], step));
      file.field(`/entry/grid/${names[axis]}`, values, { units: columns[axis].units });
    }
    this.#maps = mapped.map((column) => ({
      index: columns.indexOf(column),
      slab: new Float64Array(path.length / steps).fill(NaN),
      dataset: dataset(column, inner, steps),
    }));
  }

  put(point: number, row: Row): void {
    const path = this.#path;
    while (this.#step < path.stepAt(point, 0)) this.#nextStep();
    let cell = 0;
    for (let axis = 1; axis < path.shape.length; axis++) cell = cell * path.shape[axis] + path.stepAt(point, axis);
    for (const { index, slab } of this.#maps) slab[cell] = row[index] as number;
    this.#touched = true;
  }

  flush(): void {
    this.#slowest.flush();
    for (const { dataset } of this.#maps) dataset.flush();
  }

  finish(): void {
    if (this.#touched) this.#nextStep();
    this.flush();
  }

  #nextStep(): void {
    this.#slowest.push(valueAt(this.#path.axes[0], this.#step++));
    for (const { slab, dataset } of this.#maps) {
      dataset.push(slab);
      slab.fill(NaN);
    }
  }
}
