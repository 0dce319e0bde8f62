import { core } from "./core.ts";
import { checkWhole, type Defect, type FrameRecipe, frameShape, type Spot } from "./frame_recipe.ts";
import { noiseKind, noiseWidth } from "./noise.ts";
import { pixelFormat } from "./pixels.ts";
import { checkDraw } from "./random.ts";

/** A checked recipe, as the arguments of the core's calls that describe it. Plain data, so it can go to a worker. */
export interface FramePlan {
  begin: Parameters<typeof core.frame_begin>;
  readout: Parameters<typeof core.frame_readout>;
  noise: Parameters<typeof core.frame_noise>;
  spot?: Parameters<typeof core.frame_spot>;
  xWindow?: Readonly<Parameters<typeof core.frame_x_window>>;
  yWindow?: Readonly<Parameters<typeof core.frame_y_window>>;
  defects: Parameters<typeof core.frame_defect>[];
  negatives?: Parameters<typeof core.frame_negatives>;
  rows: number;
  columns: number;
  /** Rows made in one call. */
  bandRows: number;
}

/** A band stays in the cache until it is copied out, and a frame's workers end within one band of each other. */
const BAND_PIXELS = 16_384;

const DEFECT_KINDS = new Map<Defect["kind"], core.DefectKind>([
  ["hot", core.DefectKind.Hot],
  ["dead", core.DefectKind.Dead],
  ["fluctuating", core.DefectKind.Fluctuating],
]);

export function planFrame(recipe: FrameRecipe): FramePlan {
  const { width, height, pitch, noise, key, draw, roi, binning = [1, 1] } = recipe;
  const [rows, columns] = frameShape(recipe);
  checkDraw(draw);
  const [dx, dy] = [checkedPitch(pitch[0], width), checkedPitch(pitch[1], height)];
  return {
    begin: [pixelFormat(recipe.dtype).code, width, height, dx, dy, recipe.peak, recipe.background],
    readout: [roi?.x ?? 0, roi?.y ?? 0, columns, rows, binning[0], binning[1]],
    noise: [noiseKind(noise), noiseWidth(noise), key[0], key[1], draw],
    spot: recipe.spot && planSpot(recipe.spot),
    xWindow: recipe.window?.x,
    yWindow: recipe.window?.y,
    defects: recipe.defects.filter(({ row, column }) => !(row >= height || column >= width)).map(planDefect),
    negatives: recipe.negatives && planNegatives(recipe.negatives, width * height),
    rows,
    columns,
    bandRows: Math.ceil(BAND_PIXELS / (columns * binning[0] * binning[1])),
  };
}

/** A single pixel is at 0 whatever the pitch, and BEC's pitch for it is infinite. */
function checkedPitch(pitch: number, pixels: number): number {
  if (pixels === 1) return 1;
  if (!Number.isFinite(pitch)) throw new RangeError(`a frame's pitch must be finite, not ${pitch}`);
  return pitch;
}

function planSpot({ center, covariance, peakInFrame }: Spot): FramePlan["spot"] {
  const [[a, b], [c, d]] = covariance;
  const determinant = a * d - b * c;
  if (!(a > 0 && d > 0 && determinant > 0 && determinant < Infinity)) {
    throw new RangeError(`a spot's covariance must be positive definite, not [[${a}, ${b}], [${c}, ${d}]]`);
  }
  if (!center.every(Number.isFinite)) {
    throw new RangeError(`a spot's center must be finite, not [${center.join(", ")}]`);
  }
  return [center[0], center[1], a, b, c, d, peakInFrame];
}

function planDefect({ row, column, kind, value }: Defect): FramePlan["defects"][number] {
  checkWhole("defect row", row, 0, Infinity);
  checkWhole("defect column", column, 0, Infinity);
  const code = DEFECT_KINDS.get(kind);
  if (code === undefined) {
    throw new RangeError(`no defect is called "${kind}"; the kinds: ${[...DEFECT_KINDS.keys()].join(", ")}`);
  }
  return [row, column, code, value];
}

function planNegatives(
  { count, min, max }: NonNullable<FrameRecipe["negatives"]>,
  pixels: number,
): FramePlan["negatives"] {
  checkWhole("negatives.count", count, 0, Infinity);
  checkWhole("negatives.max", max, -Infinity, Infinity);
  checkWhole("negatives.min", min, -Infinity, max);
  return [Math.min(count, pixels), min, max];
}
