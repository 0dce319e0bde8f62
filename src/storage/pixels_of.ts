import { type Pixels, renderFrame } from "../numeric/mod.ts";
import type { Frame } from "../signals/mod.ts";

/** Makes a frame's pixels. `spare` may be written to and returned, in place of a new array. */
export function pixelsOf(frame: Frame, spare?: Pixels): Pixels {
  return "data" in frame ? frame.data : renderFrame(frame.recipe, spare);
}
