import { type FrameRecipe, streamKey } from "../../src/numeric/mod.ts";

/** Even light of 100 counts without noise, with some things changed. */
export function flat(width: number, height: number, changes: Partial<FrameRecipe> = {}): FrameRecipe {
  return {
    width,
    height,
    dtype: "float64",
    pitch: [1, 1],
    peak: 100,
    background: 0,
    noise: { kind: "none" },
    key: streamKey(1, "camera"),
    draw: 0,
    defects: [],
    ...changes,
  };
}

/** BEC's SimCamera with its defaults, but no noise. */
export function becCamera(width = 100, height = 100, changes: Partial<FrameRecipe> = {}): FrameRecipe {
  return flat(width, height, {
    dtype: "uint16",
    pitch: [width / (width - 1), height / (height - 1)],
    spot: { center: [0, 0], covariance: [[400, 100], [100, 400]], peakInFrame: true },
    defects: [
      { row: 24, column: 24, kind: "fluctuating", value: 1000 },
      { row: 50, column: 20, kind: "hot", value: 10000 },
      { row: 4, column: 40, kind: "fluctuating", value: 1000 },
    ],
    ...changes,
  });
}
