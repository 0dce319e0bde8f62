import { drawAxes, extent, scale, ticks } from "./axes.js";
import { formatNumber } from "./format.js";

const MOST_POINTS_DOTTED = 80;

function padded([low, high] = [0, 1]) {
  const margin = (high - low) * 0.08 || Math.abs(low) * 0.1 || 1;
  return [low - margin, high + margin];
}

/** A curve through `xs` and `ys`, broken where a y is missing. `x` has a title and ends; `y` a title and a colour. */
export function lineDrawing({ xs, ys, x, y, dots = false }) {
  return (surface) => {
    const { context, width, height, colour } = surface;
    const ends = padded(extent(ys));
    const labelWidths = ticks(ends, height / 40).map(({ label }) => context.measureText(label).width + 10);
    const box = { left: Math.max(46, ...labelWidths), right: width - 14, top: 20, bottom: height - 33 };
    const [toX, toY] = drawAxes(surface, box, x, { ...y, ends });
    const known = Array.from(ys.keys()).filter((index) => Number.isFinite(ys[index]));

    context.strokeStyle = context.fillStyle = colour(y.colour ?? "accent");
    context.lineWidth = 1.75;
    context.lineJoin = "round";
    context.beginPath();
    for (const index of known) {
      context[Number.isFinite(ys[index - 1]) ? "lineTo" : "moveTo"](toX(xs[index]), toY(ys[index]));
    }
    context.stroke();
    for (const index of dots && ys.length <= MOST_POINTS_DOTTED ? known : known.slice(-1)) {
      context.beginPath();
      context.arc(toX(xs[index]), toY(ys[index]), 2.5, 0, 2 * Math.PI);
      context.fill();
    }

    return (pointerX) => {
      if (known.length === 0) return "";
      const at = scale([box.left, box.right], x.ends)(pointerX);
      const nearest = known.reduce((a, b) => Math.abs(xs[a] - at) < Math.abs(xs[b] - at) ? a : b);
      return `${formatNumber(ys[nearest])} at ${formatNumber(xs[nearest])}`;
    };
  };
}
