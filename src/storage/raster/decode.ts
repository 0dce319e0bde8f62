/** The one way from an image file's bytes to its pixels. */

import { Buffer } from "node:buffer";
import { inflateSync } from "node:zlib";
import * as pngCodec from "npm:fast-png@8.0.0";
import jpegCodec from "npm:jpeg-js@0.4.4";
import omggif from "npm:omggif@1.0.10";
import { describeFailure } from "../../spec/mod.ts";
import { decodeBmp } from "./bmp.ts";
import { jpegHeader } from "./jpeg_header.ts";
import { checkSize, type Raster, Unsupported, viewOf, withChannels } from "./raster.ts";
import { decodeTiff } from "./tiff.ts";

type Decode = (bytes: Uint8Array, mostPixels: number) => Raster;

const MOST_PIXELS = 2 ** 26;

/** The library unpacks whatever is there, however few pixels the header gives. */
function checkUnpacked(png: Uint8Array, most: number): void {
  const view = viewOf(png);
  const chunks: Uint8Array[] = [];
  for (let at = 8; at + 8 <= png.length; at += 12 + view.getUint32(at)) {
    const name = String.fromCharCode(...png.subarray(at + 4, at + 8));
    if (name === "IDAT") chunks.push(png.subarray(at + 8, at + 8 + view.getUint32(at)));
  }
  inflateSync(Buffer.concat(chunks), { maxOutputLength: most });
}

const png: Decode = (bytes, most) => {
  const [width, height] = [viewOf(bytes).getUint32(16), viewOf(bytes).getUint32(20)];
  checkSize(width, height, most);
  // Eight bytes a pixel, and one for each row of each of the seven passes.
  checkUnpacked(bytes, (8 * width + 7) * height);
  const { data, depth, palette, channels } = pngCodec.decode(bytes);
  const size = { width, height, channels, dtype: depth === 16 ? "uint16" : "uint8" } as const;
  const rowBytes = Math.ceil(width * depth / 8);
  const samples = depth >= 8 ? data as Raster["data"] : new Uint8Array(width * height).map((_, at) => {
    const bit = at % width * depth;
    return data[Math.floor(at / width) * rowBytes + (bit >> 3)] >> 8 - depth - bit % 8 & (1 << depth) - 1;
  });
  if (palette && channels === 1) {
    const { length } = palette[0];
    const colours = new Uint8Array(length * width * height);
    return { ...size, channels: length, data: colours.map((_, at) => palette[samples[at / length | 0]][at % length]) };
  }
  return { ...size, data: depth >= 8 ? samples : samples.map((value) => value * 255 / (2 ** depth - 1)) };
};

const jpeg: Decode = (bytes, most) => {
  const options = { useTArray: true, formatAsRGBA: false, maxResolutionInMP: most / 1e6 } as const;
  const colour = { ...jpegCodec.decode(bytes, options), channels: 3 };
  const { orientation, components } = jpegHeader(bytes);
  const { width, height, channels, data } = components === 1
    ? { ...colour, channels: 1, data: withChannels(colour, 1) }
    : colour;
  return { width, height, channels, data, dtype: "uint8", orientation };
};

const gif: Decode = (bytes, most) => {
  const reader = new omggif.GifReader(bytes);
  const { width, height } = reader;
  checkSize(width, height, most);
  checkSize(reader.frameInfo(0).width, reader.frameInfo(0).height, most);
  const data = new Uint8Array(4 * width * height);
  reader.decodeAndBlitFrameRGBA(0, data);
  const channels = data.every((value, at) => at % 4 === 3 || value === data[at - at % 4]) ? 1 : 3;
  return {
    width,
    height,
    channels,
    dtype: "uint8",
    data: withChannels({ width, height, channels: 4, data }, channels),
  };
};

/** Each with how its files start. */
const FORMATS: readonly (readonly [name: string, start: RegExp, decode: Decode])[] = [
  ["PNG", /^\x89PNG/, png],
  ["JPEG", /^\xff\xd8/, jpeg],
  ["TIFF", /^(II[*+]|MM\0[*+])/, decodeTiff],
  ["BMP", /^BM/, decodeBmp],
  ["GIF", /^GIF8/, gif],
];

/** The first picture in the file, whose format its content tells. */
export function decodeRaster(bytes: Uint8Array, mostPixels = MOST_PIXELS): Raster & { format: string } {
  const [format, , decode] = FORMATS.find(([, start]) => start.test(String.fromCharCode(...bytes.subarray(0, 4)))) ??
    [];
  if (!format || !decode) throw new Error(`it is none of ${FORMATS.map(([name]) => name).join(", ")}`);
  try {
    return { ...decode(bytes, mostPixels), format };
  } catch (cause) {
    if (cause instanceof Unsupported) throw cause;
    throw new Error(`this ${format} file is damaged, or of a kind that is not read (${describeFailure(cause)})`, {
      cause,
    });
  }
}
