import type { Noise } from "./noise.ts";
import type { DataType } from "./pixels.ts";
import type { StreamKey } from "./random.ts";

type Pair = readonly [number, number];

/** A Gaussian of height 1, in x and y. */
export interface Spot {
  center: Pair;
  covariance: readonly [Pair, Pair];
  /** Makes the brightest pixel 1 instead of the centre, as BEC does, even when the centre is off the sensor. */
  peakInFrame: boolean;
}

/** A hot pixel reads `value` and a dead one 0. A fluctuating one reads `value` above half the frame's maximum. */
export interface Defect {
  row: number;
  column: number;
  kind: "hot" | "dead" | "fluctuating";
  value: number;
}

/** All that decides a frame, as plain data. A pixel's mean is background + peak * spot * window. */
export interface FrameRecipe {
  /** Of the whole sensor. */
  width: number;
  height: number;
  dtype: DataType;
  /** Column j is at x = (j - (width - 1) / 2) * pitch[0], and rows alike. BEC's pitch is width / (width - 1). */
  pitch: Pair;
  /** Absent for even light. */
  spot?: Spot;
  /** The blurred mask of BEC's SlitProxy: open strictly between two values of x, and of y. */
  window?: { x?: Pair; y?: Pair };
  peak: number;
  background: number;
  noise: Noise;
  key: StreamKey;
  draw: number;
  /** Applied after noise, in order. Those off the sensor are skipped. */
  defects: readonly Defect[];
  /** Then `count` distinct random pixels read whole numbers from `min` to `max`, as in BEC's SimNegativeCamera. */
  negatives?: { count: number; min: number; max: number };
  /** The part that is read out. A pixel has the same value with and without it. */
  roi?: { x: number; y: number; width: number; height: number };
  /** Along x and y. A bin is the sum of what its pixels would read; partial bins are dropped. */
  binning?: Pair;
}

/** The core counts pixels and bytes in 32 bits, and holds a few rows and a column of doubles. */
const MAX_SIDE = 2 ** 24;
const MAX_PIXELS = 2 ** 31;

/** The size of the frame after the region of interest and binning. Throws if those do not fit the sensor. */
export function frameShape({ width, height, roi, binning = [1, 1] }: FrameRecipe): [rows: number, columns: number] {
  checkWhole("width", width, 1, MAX_SIDE);
  checkWhole("height", height, 1, Math.min(MAX_SIDE, Math.floor(MAX_PIXELS / width)));
  if (roi) {
    checkWhole("roi.x", roi.x, 0, width - 1);
    checkWhole("roi.y", roi.y, 0, height - 1);
    checkWhole("roi.width", roi.width, 1, width - roi.x);
    checkWhole("roi.height", roi.height, 1, height - roi.y);
    ({ width, height } = roi);
  }
  checkWhole("binning along x", binning[0], 1, width);
  checkWhole("binning along y", binning[1], 1, height);
  return [Math.floor(height / binning[1]), Math.floor(width / binning[0])];
}

export function checkWhole(name: string, value: number, min: number, max: number): void {
  if (!(Number.isInteger(value) && value >= min && value <= max)) {
    throw new RangeError(`a frame's ${name} must be a whole number from ${min} to ${max}, not ${value}`);
  }
}
