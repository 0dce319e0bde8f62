import { sameValue } from "../../../kernel/mod.ts";
import type { DataType, Pixels } from "../../../numeric/mod.ts";
import type { Frame } from "../../../signals/mod.ts";
import type { BaseType } from "../../../spec/mod.ts";
import { pixelsOf } from "../../../storage/mod.ts";

const ARRAY_TYPES: Readonly<Record<DataType, BaseType>> = {
  uint8: "CHAR",
  int8: "SHORT",
  int16: "SHORT",
  uint16: "LONG",
  int32: "LONG",
  uint32: "DOUBLE",
  float32: "FLOAT",
  float64: "DOUBLE",
};

/** The narrowest of Channel Access's types that holds every such pixel. */
export function arrayTypeOf(dtype: DataType): BaseType {
  return ARRAY_TYPES[dtype];
}

/** Makes the pixels of a frame once, however often they are read. */
export class PixelCache {
  #last?: { frame: Frame; pixels: Pixels };

  of(frame: Frame): Pixels {
    if (!this.#last || !sameValue(frame, this.#last.frame)) this.#last = { frame, pixels: pixelsOf(frame) };
    return this.#last.pixels;
  }
}
