import { describeFailure } from "../spec/mod.ts";
import { orientationOf } from "./exif.ts";

/** Red, green and blue from 0 to 255, pixel after pixel and row after row. */
export interface Picture {
  readonly width: number;
  readonly height: number;
  readonly rgb: Uint8Array;
}

const MOST_PIXELS = 2 ** 26;
const pictures = new Map<string | undefined, Picture>();

function painted(width: number, height: number, colour: (x: number, y: number, channel: number) => number): Picture {
  const rgb = new Uint8Array(3 * width * height);
  for (let y = 0, at = 0; y < height; y++) {
    for (let x = 0; x < width; x++) for (let channel = 0; channel < 3; channel++) rgb[at++] = colour(x, y, channel);
  }
  return { width, height, rgb };
}

/** Red grows to the right and green upward, so a colour tells the place. Blue has rings under a white grid. */
function testCard(): Picture {
  return painted(1024, 768, (x, y, channel) => {
    if (x % 64 === 0 || y % 64 === 0) return 255;
    if (channel < 2) return channel === 0 ? x / 4 : (767 - y) / 3;
    return Math.sqrt((x - 512) ** 2 + (y - 384) ** 2) % 48 < 24 ? 200 : 40;
  });
}

/** As a viewer shows it: a phone stores its pixels as the sensor lay, and notes how it was held. */
function upright(stored: Picture, orientation: number): Picture {
  if (orientation < 2 || orientation > 8) return stored;
  const { width, height, rgb } = stored;
  const [swaps, flipsX, flipsY] = [[5, 6, 7, 8], [2, 3, 7, 8], [3, 4, 6, 7]].map((all) => all.includes(orientation));
  return painted(swaps ? height : width, swaps ? width : height, (across, down, channel) => {
    const [x, y] = swaps ? [down, across] : [across, down];
    return rgb[3 * ((flipsY ? height - 1 - y : y) * width + (flipsX ? width - 1 - x : x)) + channel];
  });
}

export async function decodePicture(bytes: Uint8Array, mostPixels = MOST_PIXELS): Promise<Picture> {
  if (bytes[0] === 0xff && bytes[1] === 0xd8) {
    const jpeg = (await import("npm:jpeg-js@0.4.4")).default;
    const options = { useTArray: true, formatAsRGBA: false, maxResolutionInMP: mostPixels / 1e6 } as const;
    const { width, height, data } = jpeg.decode(bytes, options);
    return upright({ width, height, rgb: data }, orientationOf(bytes));
  }
  const png = await import("npm:fast-png@8.0.0");
  if (!png.hasPngSignature(bytes)) throw new Error("it is neither PNG nor JPEG");
  const header = new DataView(bytes.buffer, bytes.byteOffset);
  if (header.getUint32(16) * header.getUint32(20) > mostPixels) throw new Error(`it has over ${mostPixels} pixels`);
  const { width, height, data, depth, channels, palette } = png.decode(bytes);
  const rowBytes = Math.ceil(width * depth / 8);
  const sample = (x: number, y: number, channel: number): number =>
    depth >= 8
      ? data[(y * width + x) * channels + (channels < 3 ? 0 : channel)]
      : data[y * rowBytes + (x * depth >> 3)] >> 8 - depth - x * depth % 8 & (1 << depth) - 1;
  return painted(
    width,
    height,
    (x, y, channel) =>
      palette && channels === 1 ? palette[sample(x, y, 0)][channel] : sample(x, y, channel) * 255 / (2 ** depth - 1),
  );
}

/** Reads a PNG or JPEG file for the frames that are cropped from it, and tells its size. */
export async function loadPicture(file: string | undefined): Promise<[width: number, height: number]> {
  if (file === undefined) return [1024, 768];
  try {
    const picture = await decodePicture(await Deno.readFile(file));
    pictures.set(file, picture);
    return [picture.width, picture.height];
  } catch (cause) {
    throw new Error(`cannot read ${file}: ${describeFailure(cause)}`, { cause });
  }
}

/** A picture that has been loaded, or the built-in one. */
export function pictureOf(file: string | undefined): Picture {
  if (file === undefined && !pictures.has(file)) pictures.set(file, testCard());
  return pictures.get(file)!;
}
