import { core, exchange, EXCHANGE_LENGTH } from "./core.ts";

/** Names a stream of random numbers: two 32-bit words. */
export type StreamKey = readonly [number, number];

/** The stream of one name, usually a device's, under one seed. */
export function streamKey(seed: number, name: string): StreamKey {
  if (!Number.isSafeInteger(seed)) throw new RangeError(`a seed is a whole number within ±2^53, not ${seed}`);
  core.stream_key(seed, name);
  const words = exchange();
  return [words[0], words[1]];
}

export function checkDraw(draw: number): void {
  if (!(Number.isInteger(draw) && draw >= 0 && draw <= 2 ** 53)) {
    throw new RangeError(`a draw number is a whole number from 0 to 2^53, not ${draw}`);
  }
}

/** Sets `out[i]` to draw number `firstDraw + i`, in [0, 1) with 53 bits. */
export function fillUniform(key: StreamKey, firstDraw: number, out: Float64Array): void {
  fillWith(core.fill_uniform, key, firstDraw, out);
}

/** Sets `out[i]` to standard normal draw number `firstDraw + i`, independent of the key's uniform draws. */
export function fillNormal(key: StreamKey, firstDraw: number, out: Float64Array): void {
  fillWith(core.fill_normal, key, firstDraw, out);
}

function fillWith(draw: typeof core.fill_uniform, key: StreamKey, firstDraw: number, out: Float64Array): void {
  checkDraw(firstDraw);
  for (let done = 0; done < out.length; done += EXCHANGE_LENGTH) {
    const count = Math.min(EXCHANGE_LENGTH, out.length - done);
    draw(key[0], key[1], firstDraw + done, count);
    // A loop, because `set` would need a `subarray`, which allocates.
    const values = exchange();
    for (let i = 0; i < count; i++) out[done + i] = values[i];
  }
}
