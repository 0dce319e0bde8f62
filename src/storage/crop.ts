import { type Pixels, renderMeans } from "../numeric/mod.ts";
import type { Frame } from "../signals/mod.ts";
import { pictureOf } from "./picture.ts";

/** Keys' cubic convolution kernel with a = -1/2 (Catmull-Rom). */
function cubic(distance: number): number {
  const t = Math.abs(distance);
  return t < 1 ? (1.5 * t - 2.5) * t * t + 1 : t < 2 ? ((2.5 - 0.5 * t) * t - 4) * t + 2 : 0;
}

/** For each of `count` pixels across the picture's `from` to `to`: the first pixel that it mixes, and the weights. */
function mixes(from: number, to: number, count: number): { first: number; weights: number[] }[] {
  const step = (to - from) / count;
  const reach = Math.max(1, step);
  return Array.from({ length: count }, (_, index) => {
    const middle = from + (index + 0.5) * step;
    const first = Math.max(from, Math.round(middle - 2 * reach));
    const length = Math.min(to, Math.round(middle + 2 * reach)) - first;
    const weights = Array.from({ length }, (_, at) => cubic((first + at + 0.5 - middle) / reach));
    const sum = weights.reduce((sum, weight) => sum + weight);
    return { first, weights: weights.map((weight) => weight / sum) };
  });
}

/** Resizes the box across, then down. What lies outside the picture is black. */
export function renderCrop({ shape: [rows, columns], dtype, crop }: Extract<Frame, { crop: unknown }>): Pixels {
  const { width, height, rgb } = pictureOf(crop.file);
  // Halves go to the even pixel, as in Pillow, which BEC crops with.
  const [x0, y0, x1, y1] = crop.box.map((edge) => edge % 1 === 0.5 ? 2 * Math.round(edge / 2) : Math.round(edge));
  const line = 3 * columns;
  const narrowed = new Uint8ClampedArray(line * height);
  mixes(x0, Math.max(x1, x0 + 1), columns).forEach(({ first, weights }, column) => {
    for (let y = Math.max(0, y0); y <= Math.min(y1, height - 1); y++) {
      for (let channel = 0; channel < 3; channel++) {
        let sum = 0;
        for (let x = Math.max(0, first); x < Math.min(width, first + weights.length); x++) {
          sum += weights[x - first] * rgb[3 * (y * width + x) + channel];
        }
        narrowed[y * line + 3 * column + channel] = sum;
      }
    }
  });
  const resized = new Uint8ClampedArray(line * rows);
  mixes(y0, Math.max(y1, y0 + 1), rows).forEach(({ first, weights }, row) => {
    for (let at = 0; at < line; at++) {
      let sum = 0;
      for (let y = Math.max(0, first); y < Math.min(height, first + weights.length); y++) {
        sum += weights[y - first] * narrowed[y * line + at];
      }
      resized[row * line + at] = sum;
    }
  });
  return renderMeans(Float64Array.from(resized), { noise: { kind: "none" }, key: [0, 0], draw: 0, dtype });
}
