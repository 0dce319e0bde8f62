// LZ4's block format: https://github.com/lz4/lz4/blob/dev/doc/lz4_Block_format.md

const HASH_BITS = 12;
const LEAST_MATCH = 4;
const FURTHEST = 0xffff;
/** The format wants the last five bytes as literals, and no match that starts in the last twelve. */
const [LAST_LITERALS, LAST_START] = [5, 12];

const seen = new Int32Array(1 << HASH_BITS);

/** The most bytes that a block of this size can become. */
export const lz4Bound = (size: number): number => size + Math.ceil(size / 255) + 16;

/** Writes `source` as one block into `out` from `at` on, and gives the end. */
export function lz4Block(source: Uint8Array, out: Uint8Array, at: number): number {
  const view = new DataView(source.buffer, source.byteOffset, source.length);
  const writeLength = (rest: number): void => {
    for (; rest >= 255; rest -= 255) out[at++] = 255;
    if (rest >= 0) out[at++] = rest;
  };
  const writeLiterals = (from: number, to: number, matchCode: number): void => {
    out[at++] = Math.min(to - from, 15) << 4 | Math.min(matchCode, 15);
    writeLength(to - from - 15);
    for (let index = from; index < to; index++) out[at++] = source[index];
  };

  seen.fill(-FURTHEST - 1);
  const matchesEnd = source.length - LAST_LITERALS;
  let [anchor, misses] = [0, 0];
  for (let index = 0; index < source.length - LAST_START;) {
    const word = view.getInt32(index, true);
    const slot = Math.imul(word, 0x9e3779b1) >>> 32 - HASH_BITS;
    const distance = index - seen[slot];
    seen[slot] = index;
    if (distance > FURTHEST || view.getInt32(index - distance, true) !== word) {
      // Noise is crossed in ever longer strides.
      index += 1 + (misses++ >> 6);
      continue;
    }
    let end = index + LEAST_MATCH;
    while (end + 4 <= matchesEnd && view.getInt32(end, true) === view.getInt32(end - distance, true)) end += 4;
    while (end < matchesEnd && source[end] === source[end - distance]) end++;
    writeLiterals(anchor, index, end - index - LEAST_MATCH);
    out[at++] = distance;
    out[at++] = distance >> 8;
    writeLength(end - index - LEAST_MATCH - 15);
    anchor = index = end;
    misses = 0;
  }
  writeLiterals(anchor, source.length, 0);
  return at;
}
