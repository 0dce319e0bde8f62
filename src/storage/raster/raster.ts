import type { Pixels } from "../../numeric/mod.ts";
import type { Dtype } from "../data/datum.ts";

/** Pixel after pixel and row after row, as the file stores them. */
export interface Raster {
  readonly width: number;
  readonly height: number;
  /** Grey or red, green and blue; then perhaps opacity. */
  readonly channels: number;
  readonly dtype: Dtype;
  readonly data: Pixels;
  /** How it asks to be turned for showing, as Exif numbers it from 1 to 8. */
  readonly orientation?: number;
}

/** The file is sound, but cannot be read. */
export class Unsupported extends Error {}

export function checkSize(width: number, height: number, most: number): void {
  if (width * height > most) throw new Unsupported(`it has over ${most} pixels`);
  if (!(width > 0 && height > 0)) throw new Unsupported("it has no pixels");
}

export const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

/** Grey is spread over the colours, and what has no opacity is opaque. For 8 bits. */
export function withChannels(
  { width, height, channels, data }: Pick<Raster, "width" | "height" | "channels" | "data">,
  wanted: number,
): Uint8Array {
  return new Uint8Array(width * height * wanted).map((_, at) => {
    const [first, channel] = [Math.floor(at / wanted) * channels, at % wanted];
    if (channel === 3) return channels % 2 === 0 ? data[first + channels - 1] : 255;
    return data[first + (channels < 3 ? 0 : channel)];
  });
}

/** As a viewer shows it: a phone stores its pixels as the sensor lay, and notes how it was held. */
export function upright(stored: Raster): Raster {
  const { width, height, channels, data, orientation = 1 } = stored;
  if (orientation < 2 || orientation > 8) return stored;
  const [swaps, flipsX, flipsY] = [[5, 6, 7, 8], [2, 3, 7, 8], [3, 4, 6, 7]].map((all) => all.includes(orientation));
  const turned = { ...stored, ...swaps && { width: height, height: width }, data: data.slice(), orientation: 1 };
  for (let down = 0, at = 0; down < turned.height; down++) {
    for (let across = 0; across < turned.width; across++) {
      const [x, y] = swaps ? [down, across] : [across, down];
      const from = channels * ((flipsY ? height - 1 - y : y) * width + (flipsX ? width - 1 - x : x));
      for (let channel = 0; channel < channels; channel++) turned.data[at++] = data[from + channel];
    }
  }
  return turned;
}

/** The value of white: the largest that 8 or 16 bits hold. Other types have no such end, so it is the brightest pixel. */
export function whiteOf({ dtype, data }: Raster): number {
  if (dtype === "uint8" || dtype === "uint16") return dtype === "uint8" ? 255 : 65_535;
  let most = 0;
  for (const value of data) if (value > most && value < Infinity) most = value;
  return most || 1;
}

/** Red, green and blue from 0 to 255. */
export function rgbOf(raster: Raster): Uint8Array {
  if (raster.dtype === "uint8") return withChannels(raster, 3);
  const white = whiteOf(raster);
  const data = Uint8Array.from(raster.data, (value) => Math.min(Math.max(value, 0), white) * 255 / white);
  return withChannels({ ...raster, data }, 3);
}
