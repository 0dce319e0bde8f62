/**
 * TIFF. The library reads the tags and unpacks each piece. The rest is done here, since it gives wrong pixels without a
 * word for planes, wide big-endian values and unknown compression, and prints to stdout for tiles.
 */

// @ts-types="./utif.d.ts"
import UTIF, { type Page } from "npm:utif2@4.1.0";
import type { Pixels } from "../../numeric/mod.ts";
import { swapped } from "../data/arrays.ts";
import { type Dtype, DTYPES, NdArray } from "../data/datum.ts";
import { checkSize, type Raster, Unsupported, viewOf, withChannels } from "./raster.ts";

/** None, three of fax machines, LZW, JPEG, Deflate, PackBits, and Deflate's older code. */
const COMPRESSIONS = [1, 2, 3, 4, 5, 7, 8, 32773, 32946];
/** Those that lead to further directories, which may lead back. */
const LINKING_TAGS = [330, 34665, 34853, 37500, 50740, 61440];
const UNUSED_TAG = 65000;
const [WHITE_IS_ZERO, RGB, PALETTE, YCBCR] = [0, 2, 3, 6];
const [DIFFERENCES, FLOAT_DIFFERENCES] = [2, 3];

/** A copy in which the library finds the first page and nothing else. */
function firstPageOnly(bytes: Uint8Array, little: boolean): ArrayBuffer {
  const view = viewOf(new Uint8Array(bytes));
  if (view.getUint16(2, little) !== 42) throw new Unsupported("BigTIFF is not read; save it as plain TIFF");
  const start = view.getUint32(4, little) + 2;
  const end = start + 12 * view.getUint16(start - 2, little);
  for (let at = start; at < end; at += 12) {
    if (view.getUint32(at + 4, little) > bytes.length) throw new Error("a tag is longer than the file");
    if (LINKING_TAGS.includes(view.getUint16(at, little))) view.setUint16(at, UNUSED_TAG, little);
  }
  view.setUint32(end, 0);
  return view.buffer as ArrayBuffer;
}

/** One row as it was before its writer took differences, with the low byte of each value first. */
function restored(
  row: Uint8Array<ArrayBuffer>,
  size: number,
  channels: number,
  predictor: number,
  little: boolean,
): Uint8Array {
  // The library has turned values of two bytes already.
  const isTurned = little || size <= 2;
  if (predictor === FLOAT_DIFFERENCES) {
    for (let at = channels; at < row.length; at++) row[at] += row[at - channels];
    // The highest bytes of all values come first, then the next.
    const count = row.length / size;
    return row.map((_, at) => row[(size - 1 - at % size) * count + Math.floor(at / size)]);
  }
  const bytes = isTurned ? row : swapped(row, size);
  if (predictor !== DIFFERENCES) return bytes;
  const values = new NdArray(`uint${8 * size}` as Dtype, [], "", 1, bytes.buffer).data as Uint32Array;
  for (let at = channels; at < values.length; at++) values[at] += values[at - channels];
  return bytes;
}

/** The bytes of all rows, put together from strips or tiles, which hold all channels or one each. */
function assembled(file: ArrayBuffer, page: Page, little: boolean, most: number): Uint8Array<ArrayBuffer> {
  const { t256: [width], t257: [height], t258: [bits] = [1], t277: [channels] = [1], t317: [predictor] = [1] } = page;
  const isTiled = page.t322 !== undefined;
  const [across, down] = isTiled ? [page.t322[0], page.t323[0]] : [width, Math.min(height, page.t278?.[0] || height)];
  const [offsets, lengths] = isTiled ? [page.t324, page.t325] : [page.t273, page.t279];
  checkSize(across, down, most);
  const planes = page.t284?.[0] === 2 ? channels : 1;
  const bytesIn = (pixels: number, count = channels): number => Math.ceil(pixels * count * bits / 8);
  const [whole, step] = [new Uint8Array(height * bytesIn(width)), bytesIn(across, channels / planes)];
  const size = Math.ceil(bits / 8);
  let index = 0;
  for (let plane = 0; plane < planes; plane++) {
    for (let top = 0; top < height; top += down) {
      for (let left = 0; left < width; left += across, index++) {
        const rows = isTiled ? down : Math.min(down, height - top);
        const length = (page.t259?.[0] ?? 1) === 1 ? rows * step : lengths[index];
        if (!(offsets[index] + length <= file.byteLength)) throw new Error("it is cut short");
        const { t284: _planar, t317: _predictor, t322: _tiles, ...tags } = page;
        // deno-fmt-ignore
        const piece = {
          ...tags, t256: [across], t257: [rows], t273: [offsets[index]], t277: [channels / planes], t278: [rows],
          t279: [length],
        };
        UTIF.decodeImage(file, piece);
        for (let y = 0; y < rows && top + y < height; y++) {
          const row = restored(piece.data.slice(y * step, (y + 1) * step), size, channels / planes, predictor, little)
            .subarray(0, bytesIn(Math.min(across, width - left), channels / planes));
          const start = (top + y) * bytesIn(width) + bytesIn(left) + plane * size;
          if (planes === 1) whole.set(row, start);
          else row.forEach((byte, at) => whole[start + (at - at % size) * planes + at % size] = byte);
        }
      }
    }
  }
  return whole;
}

export function decodeTiff(bytes: Uint8Array, most: number): Raster {
  const little = bytes[0] === 0x49;
  const file = firstPageOnly(bytes, little);
  const [page] = UTIF.decode(file);
  const { t256: [width], t257: [height], t258: [bits] = [1], t259: [compression] = [1] } = page;
  const { t262: [colours] = [1], t277: [channels] = [1], t339: [format] = [1] } = page;
  const dtype = `${["uint", "int", "float"][format - 1]}${bits}` as Dtype;
  checkSize(width, height, most);
  if (!COMPRESSIONS.includes(compression)) {
    throw new Unsupported(`TIFF's compression ${compression} is not read; save it with LZW, Deflate or none`);
  }
  if (colours > PALETTE && colours !== YCBCR || channels > 4 || bits >= 8 && !DTYPES.includes(dtype)) {
    throw new Unsupported("only a TIFF file in grey, RGB or a palette is read, with up to 8, or 16, 32 or 64 bits");
  }
  const plain = assembled(file, page, little, most);
  if (bits < 8 || colours > RGB || colours === WHITE_IS_ZERO) {
    const data = UTIF.toRGBA8({ ...page, t262: [colours], width, height, isLE: true, data: plain });
    const shown = colours < RGB ? 1 : 3;
    return {
      width,
      height,
      channels: shown,
      dtype: "uint8",
      data: withChannels({ width, height, channels: 4, data }, shown),
    };
  }
  const { data } = new NdArray(dtype, [], "", 1, plain.buffer);
  return bits === 64
    ? { width, height, channels, dtype: "float64", data: Float64Array.from(data as Float64Array, Number) }
    : { width, height, channels, dtype, data: data as Pixels };
}
