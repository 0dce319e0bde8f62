import { scale } from "./axes.js";
import { withUnits } from "./format.js";
import { lineDrawing } from "./line_drawing.js";
import { mapDrawing } from "./map_drawing.js";

/** Each point is the middle of its cell. */
function mapAxis(axis) {
  const half = (axis.to - axis.from) / (2 * (axis.cells - 1)) || 0;
  return { title: withUnits(axis), cells: axis.cells, ends: [axis.from - half, axis.to + half] };
}

/** A scan's preview: a curve for one axis, a heat map for two. */
export function scanDrawing({ reading, axes, values }) {
  const [slow, fast] = axes;
  if (!fast) {
    const ends = [slow.from, slow.to];
    const xs = Array.from(values.keys(), scale([0, slow.cells - 1], ends));
    return lineDrawing({
      xs,
      ys: values,
      x: { title: withUnits(slow), ends },
      y: { title: withUnits(reading) },
      dots: true,
    });
  }
  const [y, x] = axes.map(mapAxis);
  const aspect = slow.units === fast.units ? Math.abs((x.ends[1] - x.ends[0]) / (y.ends[1] - y.ends[0])) : undefined;
  return mapDrawing({ values, x, y, title: withUnits(reading), upward: true, aspect, colourMap: "viridis" });
}
