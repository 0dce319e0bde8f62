import * as fc from "fast-check";
import { DATA_TYPES, type FrameRecipe, type Noise, streamKey } from "../../src/numeric/mod.ts";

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

const between = (min: number, max: number) => fc.integer({ min, max });
const maybe = <T>(values: fc.Arbitrary<T>) => fc.option(values, { nil: undefined, freq: 2 });

/** Where a region starts on one axis, its length, and a binning that fits it. */
function span(pixels: number): fc.Arbitrary<[number, number, number]> {
  return between(0, pixels - 1).chain((first) =>
    between(1, pixels - first).chain((length) => between(1, Math.min(4, length)).map((bin) => [first, length, bin]))
  );
}

/** Small frames with every feature in every combination. */
export const anyRecipe: fc.Arbitrary<FrameRecipe> = fc.tuple(between(1, 50), between(1, 30)).chain(([width, height]) =>
  fc.record({
    across: span(width),
    down: span(height),
    cropped: fc.boolean(),
    binned: fc.boolean(),
    changes: fc.record({
      dtype: fc.constantFrom(...DATA_TYPES),
      peak: fc.constantFrom(0, 3, 100, 1e5),
      background: fc.constantFrom(0, 0.5),
      draw: fc.maxSafeNat(),
      noise: fc.constantFrom<Noise>(
        { kind: "none" },
        { kind: "poisson" },
        { kind: "normal", width: 20 },
        { kind: "uniform", width: 10 },
        { kind: "uniform-integer", width: 10 },
      ),
      spot: maybe(fc.record({
        center: fc.tuple(between(-20, 20), between(-20, 20)),
        covariance: fc.constantFrom(0, 20).map((xy) => [[150, xy], [xy, 40]] as const),
        peakInFrame: fc.boolean(),
      })),
      window: maybe(fc.record({ x: maybe(fc.constant([-8, 15] as const)), y: maybe(fc.constant([-2, 9] as const)) })),
      negatives: maybe(fc.record({ count: between(0, 20), min: fc.constant(-100), max: fc.constant(-1) })),
      defects: fc.array(fc.record({
        row: between(0, height),
        column: between(0, width),
        kind: fc.constantFrom("hot", "dead", "fluctuating"),
        value: fc.constantFrom(1, 120, 1e4),
      })),
    }),
  }).map(({ across, down, cropped, binned, changes }) =>
    flat(width, height, {
      ...changes,
      roi: cropped ? { x: across[0], y: down[0], width: across[1], height: down[1] } : undefined,
      binning: binned ? [across[2], down[2]] : undefined,
    })
  )
);
