/** The only door to the WASM core: counted random numbers, noise, model curves and detector frames. */

export { checkpointsFromZero, nextCheckpoint, previousCheckpoint } from "./checkpoint_times.ts";
export { checkModelParams, type Curve, makeCurve } from "./curve.ts";
export { renderFrame, renderMeans } from "./frame.ts";
export { FramePool } from "./frame_pool.ts";
export { type Defect, type FrameRecipe, frameShape, type Spot } from "./frame_recipe.ts";
export { countUpTo, interpolate, type Points, pointsOf } from "./interpolate.ts";
export { nasa7 } from "./thermo.ts";
export { findModel, type Model, MODELS } from "./models.ts";
export { addNoise, type Noise } from "./noise.ts";
export {
  allocatePixels,
  allocateSharedPixels,
  asBytes,
  bytesPerPixel,
  castValue,
  DATA_TYPES,
  type DataType,
  type Pixels,
  sizeOfShape,
} from "./pixels.ts";
export { fillNormal, fillUniform, type StreamKey, streamKey } from "./random.ts";
