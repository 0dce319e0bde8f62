import { describeFailure } from "../spec/mod.ts";
import { readWhole } from "./text/mod.ts";

/** Red, green and blue from 0 to 255, pixel after pixel and row after row. */
export interface Picture {
  readonly width: number;
  readonly height: number;
  readonly rgb: Uint8Array;
}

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

/** Reads an image file for the frames that are cropped from it, and tells its size. */
export async function loadPicture(file: string | undefined): Promise<[width: number, height: number]> {
  if (file === undefined) return [1024, 768];
  const { decodeRaster, rgbOf, upright } = await import("./raster/mod.ts");
  try {
    const raster = upright(decodeRaster(readWhole(file)));
    const { width, height } = raster;
    pictures.set(file, { width, height, rgb: rgbOf(raster) });
    return [width, height];
  } catch (cause) {
    throw new Error(`cannot read ${file}: ${describeFailure(cause)}`, { cause });
  }
}

/** A picture that has been loaded, or the built-in one. */
export function pictureOf(file: string | undefined): Picture {
  if (file === undefined && !pictures.has(file)) pictures.set(file, testCard());
  return pictures.get(file)!;
}
