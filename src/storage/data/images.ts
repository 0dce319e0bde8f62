/** Raster images. The file is one message: an array of rows and columns, with a third dimension for colour. */

import * as bmpCodec from "npm:fast-bmp@4.0.1";
import * as pngCodec from "npm:fast-png@8.0.0";
import jpegCodec from "npm:jpeg-js@0.4.4";
// @ts-types="../raster/utif.d.ts"
import UTIF from "npm:utif2@4.1.0";
import omggif from "npm:omggif@1.0.10";
import { decodeRaster } from "../raster/decode.ts";
import { type Raster, withChannels } from "../raster/raster.ts";
import { readWhole } from "../text/mod.ts";
import { asArray, swapped } from "./arrays.ts";
import { asType, describeDatum, type Dtype, NdArray } from "./datum.ts";
import type { FileOptions, FileType } from "./file_type.ts";

/** `depths` are the types that the format can be written in. */
function imageType(
  encode: (raster: Raster & { data: Uint8Array }, options: FileOptions) => Uint8Array,
  depths: readonly Dtype[] = ["uint8"],
): FileType {
  return {
    *read(path) {
      const { width, height, channels, data, dtype } = decodeRaster(readWhole(path));
      const value = new NdArray(dtype, channels > 1 ? [height, width, channels] : [height, width]);
      (value.data as Uint8Array).set(data);
      yield { value };
    },
    whole(messages, options) {
      if (messages.length > 1) {
        throw new Error(`an image file holds one message, but ${messages.length} came; use is_series`);
      }
      const given = asArray(messages[0].value);
      const [height, width, channels = 1, further] = given.shape;
      if (!width || !height || channels > 4 || further) throw new Error(`${describeDatum(given)} is not an image`);
      const values = given.data as Float64Array;
      const dtype = depths.includes(given.dtype)
        ? given.dtype
        : depths.find((dtype) =>
          dtype === "float32" || values.every((value) => value >= 0 && value < 2 ** +dtype.slice(4))
        );
      if (!dtype) throw new Error(`its values do not fit ${depths.join(" or ")}`);
      return encode(
        { width, height, channels, dtype, data: (asType(given, dtype) as NdArray).data as Uint8Array },
        options,
      );
    },
  };
}

export const png: FileType = imageType(
  (raster) => pngCodec.encode({ ...raster, depth: raster.dtype === "uint16" ? 16 : 8 }),
  ["uint8", "uint16"],
);

export const jpeg: FileType = imageType(
  (raster, { params }) => jpegCodec.encode({ ...raster, data: withChannels(raster, 4) }, params?.quality ?? 75).data,
);

export const bmp: FileType = imageType((raster) => {
  const channels = raster.channels === 2 ? 4 : raster.channels;
  const layout = { channels, components: Math.min(3, channels), bitsPerPixel: 8 * channels };
  return bmpCodec.encode({ ...raster, ...layout, data: withChannels(raster, channels) });
});

export const gif: FileType = imageType((raster) => {
  const { width, height } = raster;
  const rgb = withChannels(raster, 3);
  let colours = new Int32Array(width * height).map((_, at) =>
    rgb[3 * at] << 16 | rgb[3 * at + 1] << 8 | rgb[3 * at + 2]
  );
  // With more colours than a GIF has, keep three bits of red and of green, and two of blue.
  if (new Set(colours).size > 256) colours = colours.map((colour) => colour & 0xe0e0c0 | 0x101020);
  const indices = new Map([...new Set(colours)].map((colour, index) => [colour, index]));
  const palette = [...indices.keys(), ...Array(256 - indices.size).fill(0)];
  const bytes = new Uint8Array(2 * colours.length + 2048);
  const writer = new omggif.GifWriter(bytes, width, height, { palette });
  writer.addFrame(0, 0, width, height, colours.map((colour) => indices.get(colour)!));
  return bytes.subarray(0, writer.end());
});

export const tiff: FileType = imageType(({ width, height, channels, data, dtype }) => {
  const each = (value: number): number[] => Array(channels).fill(value);
  const start = 1000;
  // deno-fmt-ignore
  const tags = {
    t256: [width], t257: [height], t258: each(8 * data.BYTES_PER_ELEMENT), t259: [1], t262: [channels < 3 ? 1 : 2],
    t273: [start], t277: [channels], t278: [height], t279: [data.byteLength], ...channels % 2 === 0 && { t338: [2] },
    t339: each(dtype === "float32" ? 3 : 1),
  };
  const bytes = new Uint8Array(start + data.byteLength);
  bytes.set(new Uint8Array(UTIF.encode([tags])));
  // The library writes its header with the high byte first.
  bytes.set(swapped(new Uint8Array(data.buffer), data.BYTES_PER_ELEMENT), start);
  return bytes;
}, ["uint8", "uint16", "float32"]);
