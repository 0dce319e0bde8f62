import { core, exchange, EXCHANGE_LENGTH, memory } from "./core.ts";
import { type FramePlan, planFrame } from "./frame_plan.ts";
import type { FrameRecipe } from "./frame_recipe.ts";
import { describeFrame, writeRows } from "./frame_steps.ts";
import { type Noise, noiseKind, noiseWidth } from "./noise.ts";
import { allocatePixels, type DataType, pixelBytes, pixelFormat, type Pixels } from "./pixels.ts";
import { checkDraw, type StreamKey } from "./random.ts";

/** Makes a frame, row after row, in `out` if that is given. Integer types truncate, then saturate; NaN reads 0. */
export function renderFrame(recipe: FrameRecipe, out?: Pixels): Pixels {
  const plan = planFrame(recipe);
  const pixels = out ?? allocatePixels(recipe.dtype, plan.rows * plan.columns);
  const bytes = pixelBytes(pixels, recipe.dtype, plan.rows * plan.columns);
  describeFrame(core, plan);
  for (let row = 0; row < plan.rows; row += plan.bandRows) writeRows(core, memory, plan, bytes, row, plan.bandRows);
  settleFrame(plan, bytes, core.frame_maximum());
  return pixels;
}

/** Writes the described frame's fluctuating pixels, which depend on the maximum of all its rows. */
export function settleFrame(plan: FramePlan, frame: Uint8Array, maximum: number): void {
  const stale = core.frame_settle(maximum);
  for (let i = 0; i < stale; i++) writeRows(core, memory, plan, frame, core.frame_stale_row(i), 1);
}

/** A frame's noise and cast over given means, such as a waveform's. */
export function renderMeans(
  means: Float64Array,
  { noise, key, draw, dtype }: { noise: Noise; key: StreamKey; draw: number; dtype: DataType },
): Pixels {
  checkDraw(draw);
  const pixels = allocatePixels(dtype, means.length);
  const bytes = pixelBytes(pixels, dtype, means.length);
  const size = pixels.BYTES_PER_ELEMENT;
  for (let done = 0; done < means.length; done += EXCHANGE_LENGTH) {
    const part = means.subarray(done, done + EXCHANGE_LENGTH);
    exchange().set(part);
    core.noisy_row(noiseKind(noise), noiseWidth(noise), key[0], key[1], draw, done, part.length);
    const address = core.cast_row(pixelFormat(dtype).code, part.length);
    bytes.set(new Uint8Array(memory.buffer, address, part.length * size), done * size);
  }
  return pixels;
}
