import { findModel, makeCurve, type Pixels, renderFrame, renderMeans } from "../numeric/mod.ts";
import type { Frame } from "../signals/mod.ts";
import { renderCrop } from "./crop.ts";
import { readFrame } from "./stack.ts";

function renderCurve({ shape: [length], dtype, curve }: Extract<Frame, { curve: unknown }>): Pixels {
  const means = makeCurve(findModel(curve.model)!, curve.params).over(Float64Array.from({ length }, (_, x) => x));
  const top = means.reduce((most, mean) => mean > most && mean < Infinity ? mean : most, -Infinity);
  const [height, peak] = curve.height !== undefined && top !== 0 ? [curve.height, top] : [1, 1];
  return renderMeans(means.map((mean) => mean / peak * height * curve.scale), { ...curve, dtype });
}

/** Makes a frame's pixels. `spare` may be written to and returned, in place of a new array. */
export function pixelsOf(frame: Frame, spare?: Pixels): Pixels {
  if ("recipe" in frame) return renderFrame(frame.recipe, spare);
  if ("data" in frame) return frame.data;
  if ("stored" in frame) return readFrame(frame, spare);
  return "crop" in frame ? renderCrop(frame) : renderCurve(frame);
}
