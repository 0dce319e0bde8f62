import { core } from "./core.ts";
import { checkDraw, type StreamKey } from "./random.ts";

export type Noise =
  | { kind: "none" }
  /** Exact at any mean. A mean that is not positive, or is NaN, gives 0. */
  | { kind: "poisson" }
  /** mean + width * N(0, 1). */
  | { kind: "normal"; width: number }
  /** max(0, mean + U(-width, width)). */
  | { kind: "uniform"; width: number }
  /** BEC's monitor: max(0, mean ± ceil(width * U(0, 1))). */
  | { kind: "uniform-integer"; width: number };

export function noiseKind({ kind }: Noise): core.NoiseKind {
  switch (kind) {
    case "none":
      return core.NoiseKind.None;
    case "poisson":
      return core.NoiseKind.Poisson;
    case "normal":
      return core.NoiseKind.Normal;
    case "uniform":
      return core.NoiseKind.Uniform;
    case "uniform-integer":
      return core.NoiseKind.UniformInteger;
    default:
      throw new RangeError(`no noise is called "${kind}"; the kinds: none, poisson, normal, uniform, uniform-integer`);
  }
}

export function noiseWidth(noise: Noise): number {
  return noise.kind === "none" || noise.kind === "poisson" ? 0 : noise.width;
}

/** One reading: a pure function of its arguments, independent of the key's other uses at the same draw number. */
export function addNoise(noise: Noise, key: StreamKey, draw: number, mean: number): number {
  checkDraw(draw);
  return core.noisy_reading(noiseKind(noise), noiseWidth(noise), key[0], key[1], draw, mean);
}
