import { allocatePixels, type Pixels } from "../numeric/mod.ts";
import type { Frame } from "../signals/mod.ts";
import { pixelsOf } from "../storage/mod.ts";
import type { Column, Row } from "./recorder.ts";

function sum(pixels: Pixels): number {
  let total = 0;
  for (let index = 0; index < pixels.length; index++) total += pixels[index];
  return total;
}

/** Turns the frames of a row into pixels, in arrays that it uses again, and fills in the sum that follows each. */
export class FrameStage {
  readonly #spares: readonly (Pixels | undefined)[];

  constructor(columns: readonly Column[]) {
    this.#spares = columns.map(({ dtype, shape }) =>
      shape.length > 0 ? allocatePixels(dtype, shape.reduce((product, size) => product * size)) : undefined
    );
  }

  render(values: (number | Frame | Pixels)[]): Row {
    for (let index = 0; index < values.length; index++) {
      if (typeof values[index] === "number") continue;
      values[index + 1] = sum(values[index] = pixelsOf(values[index] as Frame, this.#spares[index]));
    }
    return values as Row;
  }
}
