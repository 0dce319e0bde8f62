/** Windows bitmaps without compression. The library that writes them takes a palette's indices for greys. */

import { checkSize, type Raster, Unsupported, viewOf } from "./raster.ts";

const FILE_HEADER = 14;
const [PLAIN, WITH_MASKS] = [0, 3];
/** Where red, green and blue are in a pixel of 16 bits, and in any other. */
const [NARROW_MASKS, WIDE_MASKS] = [[0x7c00, 0x3e0, 0x1f], [0xff0000, 0xff00, 0xff]];

export function decodeBmp(bytes: Uint8Array, most: number): Raster {
  const view = viewOf(bytes);
  const word = (at: number): number => view.getUint32(at, true);
  const [start, header, bits, compression] = [word(10), word(14), view.getUint16(28, true), word(30)];
  const [width, height] = [word(18), Math.abs(word(22) | 0)];
  if (header < 40 || compression !== PLAIN && compression !== WITH_MASKS || ![1, 2, 4, 8, 16, 24, 32].includes(bits)) {
    throw new Unsupported("a BMP file that is compressed, or of OS/2, is not read; save it as PNG");
  }
  checkSize(width, height, most);
  const step = 4 * Math.ceil(width * bits / 32);
  if (start + (height - 1) * step + Math.ceil(width * bits / 8) > bytes.length) throw new Error("it is cut short");

  const palette = bits > 8 ? undefined : Array.from(
    { length: Math.min(word(46) || Infinity, 2 ** bits) },
    (_, index) => word(FILE_HEADER + header + 4 * index) & 0xffffff,
  );
  const isGrey = palette?.every((colour) => colour % 0x010101 === 0);
  const masks = compression === WITH_MASKS
    ? [54, 58, 62, ...header >= 56 && word(66) ? [66] : []].map(word)
    : bits === 16
    ? NARROW_MASKS
    : WIDE_MASKS.slice(0, isGrey ? 1 : 3);
  const data = new Uint8Array(width * height * masks.length);
  for (let y = 0, at = 0; y < height; y++) {
    // The bottom row comes first, unless the height is negative.
    const row = start + step * ((word(22) | 0) < 0 ? y : height - 1 - y);
    for (let x = 0; x < width; x++) {
      const first = row + Math.floor(x * bits / 8);
      let pixel = palette?.[bytes[first] >> 8 - bits - x * bits % 8 & (1 << bits) - 1] ?? 0;
      for (let byte = 0; !palette && byte < bits / 8; byte++) pixel |= bytes[first + byte] << 8 * byte;
      for (const mask of masks) data[at++] = ((pixel & mask) >>> 0) * 255 / mask;
    }
  }
  return { width, height, channels: masks.length, dtype: "uint8", data };
}
