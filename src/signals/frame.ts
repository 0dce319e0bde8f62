import { type DataType, type FrameRecipe, frameShape, type Pixels } from "../numeric/mod.ts";
import { z } from "../spec/mod.ts";

interface Outline {
  /** Slowest first: rows, then columns. */
  readonly shape: readonly number[];
  readonly dtype: DataType;
}

export interface RenderedFrame extends Outline {
  /** Row after row. */
  readonly data: Pixels;
}

/** A detector's picture, as plain data. It is a recipe until someone wants the pixels, so an unread one costs nothing. */
export type Frame = RenderedFrame | Outline & { readonly recipe: FrameRecipe };

export function isFrame(value: unknown): value is Frame {
  return typeof value === "object" && value !== null && "shape" in value && "dtype" in value;
}

/** The schema of a port or signal that carries frames. */
export const frame: z.ZodType<Frame> = z.custom<Frame>(isFrame, "must be a frame").meta({ format: "frame" });

export function frameOf(recipe: FrameRecipe): Frame {
  return { shape: frameShape(recipe), dtype: recipe.dtype, recipe };
}
