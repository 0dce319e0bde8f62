import { drawAxes, scale, write } from "./axes.js";
import { paletteOf } from "./colour_maps.js";
import { colourise, trueColours } from "./colourise.js";
import { formatNumber } from "./format.js";

const MARGIN = { left: 40, right: 68, top: 20, bottom: 33 };

function picture(colours, columns, rows) {
  const canvas = new OffscreenCanvas(columns, rows);
  canvas.getContext("2d").putImageData(new ImageData(colours, columns, rows), 0, 0);
  return canvas;
}

function fitBox(width, height, aspect) {
  const room = [width - MARGIN.left - MARGIN.right, height - MARGIN.top - MARGIN.bottom];
  const across = aspect ? Math.min(room[0], room[1] * aspect) : room[0];
  const down = aspect ? across / aspect : room[1];
  const [left, top] = [MARGIN.left + (room[0] - across) / 2, MARGIN.top + (room[1] - down) / 2].map(Math.round);
  return { left, top, right: left + Math.round(across), bottom: top + Math.round(down) };
}

/** Draws the image's first row at the bottom if `upward`. */
function place(context, image, { left, right, top, bottom }, upward) {
  context.save();
  context.imageSmoothingEnabled = image.width > right - left;
  context.translate(left, upward ? bottom : top);
  context.scale(1, upward ? -1 : 1);
  context.drawImage(image, 0, 0, right - left, bottom - top);
  context.restore();
}

function drawColourBar({ context, colour }, { right, top, bottom }, palette, { marks, clipped }, title) {
  place(context, picture(palette, 1, 256), { left: right + 8, right: right + 16, top, bottom }, true);
  context.fillStyle = colour("faint");
  [bottom - 5, (top + bottom) / 2, top + 5].forEach((at, index) => {
    write(context, `${clipped && index === 2 ? "≥ " : ""}${formatNumber(marks[index], 3)}`, right + 21, at, "left");
  });
  write(context, title, right + 16, top - 12, "right");
}

/**
 * A heat map with a colour bar, or a photograph if there are three values to a cell. `x` and `y` each have a title,
 * their number of cells, and the outer ends of the first and last cell.
 */
export function mapDrawing({ values, x, y, title = "", upward, aspect, colourMap, log, clip }) {
  const channels = values.length / x.cells / y.cells;
  const palette = paletteOf(colourMap);
  const coloured = channels === 3 ? trueColours(values) : colourise(values, palette, { log, clip });
  const image = picture(coloured.colours, x.cells, y.cells);
  return (surface) => {
    const { context, width, height, colour } = surface;
    // A strip that is too thin to see is stretched.
    const box = fitBox(width, height, aspect > 0.25 && aspect < 4 ? aspect : undefined);
    const { left, right, top, bottom } = box;
    drawAxes(surface, box, x, { ...y, ends: upward ? y.ends : y.ends.toReversed() });
    context.fillStyle = colour("well");
    context.fillRect(left, top, right - left, bottom - top + 1);
    place(context, image, box, upward);
    if (coloured.marks) drawColourBar(surface, box, palette, coloured, title);

    return (pointerX, pointerY) => {
      const across = (pointerX - left) / (right - left);
      const along = (upward ? bottom - pointerY : pointerY - top) / (bottom - top);
      if (across < 0 || across >= 1 || along < 0 || along >= 1) return "";
      const [column, row] = [Math.floor(across * x.cells), Math.floor(along * y.cells)];
      const centre = (axis, cell) => formatNumber(scale([0, axis.cells], axis.ends)(cell + 0.5), 4);
      const first = (row * x.cells + column) * channels;
      const under = Array.from(values.slice(first, first + channels), (value) => formatNumber(value));
      return Number.isFinite(values[first]) ? `${under.join(" ")} at ${centre(x, column)}, ${centre(y, row)}` : "";
    };
  };
}
