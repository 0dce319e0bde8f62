import { sameValue } from "../../../kernel/mod.ts";
import type { Frame } from "../../../signals/mod.ts";
import { arrayTypeOf, PixelCache } from "../records/pixels.ts";
import { Plugin } from "./plugin.ts";
import type { NdArray, Pipeline } from "./port.ts";
import { IMAGE } from "./tables.ts";

/** `image1:`, whose ArrayData is the latest frame. Its type is the one that suits the camera at the start. */
export class ImagePlugin extends Plugin {
  #frame: Frame | undefined;

  /** `count` is the most pixels that a frame can have. */
  constructor(pipeline: Pipeline, count: number) {
    super("IMAGE1", "NDPluginStdArrays", IMAGE, pipeline);
    const pixels = new PixelCache();
    const read = (): ArrayLike<number> => {
      const next = pipeline.sample();
      // It must fit the sizes, which are always those of the next frame.
      if (!sameValue(next.shape, this.#frame?.shape)) this.#frame = next;
      return pixels.of(this.#frame!);
    };
    this.define({ ArrayData: { base: arrayTypeOf(pipeline.sample().dtype), count: Math.max(2, count), read } });
  }

  protected take({ frame }: NdArray): void {
    this.#frame = frame;
  }
}
