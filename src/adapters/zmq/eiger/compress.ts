import { setImmediate } from "node:timers/promises";
import { asBytes } from "../../../numeric/mod.ts";
import { lz4Block, lz4Bound } from "./lz4.ts";

/** Bitshuffle's default: 8 KiB of 16-bit pixels. */
const BLOCK_PIXELS = 4096;
const HEADER_BYTES = 12;
/** Blocks between two turns for the clock and the other clients. */
const BLOCKS_A_TURN = 512;

/** Writes sixteen planes, lowest bit first, each with one bit of every pixel. The count is a multiple of 8. */
function shuffleBits(pixels: Uint16Array, planes: Uint8Array): void {
  const stride = pixels.length / 8;
  planes.fill(0);
  for (let index = 0; index < pixels.length; index++) {
    // Counts are small, so there are few set bits to visit.
    for (let rest = pixels[index]; rest !== 0; rest &= rest - 1) {
      planes[(31 - Math.clz32(rest & -rest)) * stride + (index >> 3)] |= 1 << (index & 7);
    }
  }
}

/** Room for a chunk of HDF5's filters, which starts with its size and that of its blocks, big-endian. */
function chunk(size: number, blockSize: number): [bytes: Uint8Array, view: DataView] {
  const bytes = new Uint8Array(HEADER_BYTES + Math.ceil(size / blockSize) * (4 + lz4Bound(blockSize)) + 16);
  const view = new DataView(bytes.buffer);
  view.setBigUint64(0, BigInt(size));
  view.setUint32(8, blockSize);
  return [bytes, view];
}

/** As HDF5's bitshuffle filter stores a chunk with LZ4, and as an Eiger sends it. */
export async function bitshuffleLz4(pixels: Uint16Array): Promise<Uint8Array> {
  const [out, view] = chunk(pixels.byteLength, 2 * BLOCK_PIXELS);
  const planes = new Uint8Array(2 * BLOCK_PIXELS);
  const shuffled = pixels.length - pixels.length % 8;
  let at = HEADER_BYTES;
  for (let first = 0; first < shuffled; first += BLOCK_PIXELS) {
    const block = pixels.subarray(first, Math.min(first + BLOCK_PIXELS, shuffled));
    const used = planes.subarray(0, block.byteLength);
    shuffleBits(block, used);
    const end = lz4Block(used, out, at + 4);
    view.setUint32(at, end - at - 4);
    at = end;
    if ((first / BLOCK_PIXELS + 1) % BLOCKS_A_TURN === 0) await setImmediate();
  }
  // The pixels that do not fill a byte of each plane follow as they are.
  const rest = asBytes(pixels.subarray(shuffled));
  out.set(rest, at);
  return out.subarray(0, at + rest.length);
}

/** One bare LZ4 block. */
export function plainLz4(pixels: Uint16Array): Uint8Array {
  const out = new Uint8Array(lz4Bound(pixels.byteLength));
  return out.subarray(0, lz4Block(asBytes(pixels), out, 0));
}

/** As HDF5's LZ4 filter stores a chunk, here of one block. A block that does not shrink is stored as it is. */
export function framedLz4(pixels: Uint16Array): Uint8Array {
  const size = pixels.byteLength;
  const [out, view] = chunk(size, size);
  const length = Math.min(size, lz4Block(asBytes(pixels), out, HEADER_BYTES + 4) - HEADER_BYTES - 4);
  if (length === size) out.set(asBytes(pixels), HEADER_BYTES + 4);
  view.setUint32(HEADER_BYTES, length);
  return out.subarray(0, HEADER_BYTES + 4 + length);
}
