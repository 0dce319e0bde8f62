import { GrowingDataset, type Hdf5File } from "../storage/mod.ts";
import { valueAt } from "./path.ts";
import type { ScanLayout } from "./recorder.ts";

/** The most points in one step of the slowest axis that are held in memory to be put in place. */
const MOST_IN_SLAB = 2 ** 22;
const READ_AT_ONCE = 2 ** 16;

/**
 * Writes `/entry/grid`: each number that a grid scan read, laid out by position, so that a viewer shows a picture.
 * It has the steps of the slowest axis that were begun, with NaN where the scan did not get to. False if there is none.
 */
export function writeGrid(file: Hdf5File, { path, columns, plotted }: ScanLayout, points: number): boolean {
  const [, ...inner] = path.shape;
  const slabSize = path.length / path.shape[0];
  const readings = columns.filter(({ role, shape }) => role === "sum" || role === "reading" && shape.length === 0);
  if (inner.length === 0 || points === 0 || slabSize > MOST_IN_SLAB || !readings.includes(columns[plotted])) {
    return false;
  }

  const slabs = Math.ceil(points / slabSize);
  const names = path.axes.map((_, axis) => columns[axis].name);
  file.group("/entry/grid", {
    NX_class: "NXdata",
    signal: columns[plotted].name,
    axes: names,
    ...Object.fromEntries(names.map((name, axis) => [`${name}_indices`, axis])),
  });
  path.axes.forEach((spec, axis) => {
    const steps = axis === 0 ? slabs : spec.points;
    const dataset = new GrowingDataset(file, `/entry/grid/${names[axis]}`, "float64", [], steps);
    for (let step = 0; step < steps; step++) dataset.push(valueAt(spec, step));
    dataset.flush();
    file.annotate(dataset.path, { units: columns[axis].units });
  });

  const slab = new Float64Array(slabSize);
  for (const { name, units } of readings) {
    const dataset = new GrowingDataset(file, `/entry/grid/${name}`, "float64", inner, slabs);
    for (let first = 0; first < points; first += READ_AT_ONCE) {
      file.rows(`/entry/data/${name}`, first, Math.min(points, first + READ_AT_ONCE)).forEach((value, offset) => {
        const index = first + offset;
        if (index % slabSize === 0) slab.fill(NaN);
        let cell = 0;
        for (let axis = 1; axis < path.shape.length; axis++) cell = cell * path.shape[axis] + path.stepAt(index, axis);
        slab[cell] = value;
        if ((index + 1) % slabSize === 0 || index + 1 === points) dataset.push(slab);
      });
    }
    dataset.flush();
    file.annotate(dataset.path, { units });
  }
  return true;
}
