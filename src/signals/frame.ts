import {
  type DataType,
  type FrameRecipe,
  frameShape,
  type Noise,
  type Pixels,
  type StreamKey,
} from "../numeric/mod.ts";
import { metaOf, z } from "../spec/mod.ts";

interface Outline {
  /** Slowest first: rows, then columns. */
  readonly shape: readonly number[];
  readonly dtype: DataType;
}

interface RenderedFrame extends Outline {
  /** Row after row. */
  readonly data: Pixels;
}

/** One frame of a stack in an HDF5 file. */
interface StoredFrame extends Outline {
  readonly stored: { readonly file: string; readonly dataset: string; readonly index: number };
}

/** A part of a picture, resized to the shape [rows, columns, 3]. */
interface CroppedFrame extends Outline {
  /** Without a file it is the built-in picture. The box is in the picture's pixels, from its top left corner. */
  readonly crop: { readonly file?: string; readonly box: readonly [x0: number, y0: number, x1: number, y1: number] };
}

/** A model's curve over 0, 1, 2, …, times `scale`, with noise. */
interface CurveFrame extends Outline {
  readonly curve: {
    readonly model: string;
    readonly params: Readonly<Record<string, number | string>>;
    /** The curve is first scaled to this maximum. */
    readonly height?: number;
    readonly scale: number;
    readonly noise: Noise;
    readonly key: StreamKey;
    readonly draw: number;
  };
}

/** A detector's picture, as plain data. It is a recipe until someone wants the pixels, so an unread one costs nothing. */
export type Frame =
  | RenderedFrame
  | StoredFrame
  | CroppedFrame
  | CurveFrame
  | Outline & { readonly recipe: FrameRecipe };

const CONTENTS = ["recipe", "data", "stored", "crop", "curve"];

/** A mapping that only has a `shape` and a `dtype` is none. */
export function isFrame(value: unknown): value is Frame {
  return typeof value === "object" && value !== null && "dtype" in value && "shape" in value &&
    Array.isArray(value.shape) && CONTENTS.some((key) => key in value);
}

/** The schema of a port or signal that carries frames. */
export const frame: z.ZodType<Frame> = z.custom<Frame>(isFrame, "must be a frame").meta({ format: "frame" });

export function frameOf(recipe: FrameRecipe): Frame {
  return { shape: frameShape(recipe), dtype: recipe.dtype, recipe };
}

/** By the signal's declaration, since a value that a client has stored may look like a frame. It reads nothing. */
export function carriesFrames({ schema }: { readonly schema: z.ZodType }): boolean {
  return metaOf(schema).format === "frame";
}
