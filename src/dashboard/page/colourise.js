import { extent, scale } from "./axes.js";

const OUTLIERS = 0.001;
const MOST_SORTED = 20_000;

/** The value that all but a few stay below, if those few, such as hot pixels, would leave the rest in the dark. */
function ceilingOf(values, [low, high]) {
  const stride = Math.ceil(values.length / MOST_SORTED);
  const sorted = Float64Array.from(values.filter((value, index) => index % stride === 0 && Number.isFinite(value)))
    .sort();
  const ceiling = sorted[sorted.length - 1 - Math.floor(sorted.length * OUTLIERS)];
  return ceiling > low && high - low > 5 * (ceiling - low) ? ceiling : high;
}

/**
 * Gives the values' colours as RGBA, and the labels' values for the bottom, middle and top of a colour bar. Missing
 * values stay clear. On a log scale, values that are not positive take the lowest colour.
 */
export function colourise(values, palette, { log, clip }) {
  const positive = log && extent(values.filter((value) => value > 0));
  const [low, greatest] = positive || extent(values) || [0, 1];
  const high = clip && !positive ? ceilingOf(values, [low, greatest]) : greatest;
  const warp = positive ? Math.log : (value) => value;
  const level = scale([warp(low), warp(high)], [0, 255]);
  const [colours, entries] = [new Uint32Array(values.length), new Uint32Array(palette.buffer)];
  for (let index = 0; index < values.length; index++) {
    const value = values[index];
    if (Number.isFinite(value)) {
      colours[index] = entries[value < low ? 0 : Math.round(level(warp(Math.min(value, high))))];
    }
  }
  const middle = positive ? Math.sqrt(low) * Math.sqrt(high) : low / 2 + high / 2;
  return { colours: new Uint8ClampedArray(colours.buffer), marks: [low, middle, high], clipped: high < greatest };
}

/** Red, green and blue from 0 to 255, as RGBA. */
export function trueColours(values) {
  const channel = (_, index) => (index & 3) === 3 ? 255 : values[3 * (index >> 2) + (index & 3)];
  return { colours: Uint8ClampedArray.from({ length: values.length / 3 * 4 }, channel) };
}
