import assert from "node:assert/strict";
import * as fc from "fast-check";
import {
  allocatePixels,
  allocateSharedPixels,
  castValue,
  DATA_TYPES,
  type DataType,
  type Defect,
  type FrameRecipe,
  frameShape,
  renderFrame,
  renderMeans,
} from "../../src/numeric/mod.ts";
import { anyRecipe, becCamera, flat } from "./recipes.ts";
import { assertWithinLimit, evenness } from "./statistics.ts";

const RANGES: Partial<Record<DataType, [number, number]>> = {
  uint8: [0, 255],
  int8: [-128, 127],
  uint16: [0, 65535],
  int16: [-32768, 32767],
  uint32: [0, 4294967295],
  int32: [-2147483648, 2147483647],
};

function cast(dtype: DataType, value: number): number {
  const range = RANGES[dtype];
  if (!range) return dtype === "float32" ? Math.fround(value) : value;
  return Math.min(Math.max(Math.trunc(value), range[0]), range[1]) || 0;
}

Deno.test("BEC's default camera without noise gives BEC's values", () => {
  const frame = renderFrame(becCamera());
  const places = [[49, 49], [40, 40], [40, 60], [24, 24], [4, 40], [50, 20]];
  assert.deepEqual(places.map(([row, column]) => frame[100 * row + column]), [100, 83, 71, 26, 7, 10000]);
  assert.equal([...frame].reduce((sum, count) => sum + count), 238208);
});

Deno.test("a pixel's mean is the background plus the peak times the Gaussian at its position", () => {
  for (const [b, c] of [[0, 0], [5, 5], [-7, 2]]) {
    const spot: FrameRecipe["spot"] = { center: [3.2, -1], covariance: [[30, b], [c, 8]], peakInFrame: false };
    renderFrame(flat(37, 20, { spot, pitch: [0.5, 2], background: 3 })).forEach((value, i) => {
      const [x, y] = [(i % 37 - 18) * 0.5 - 3.2, (Math.floor(i / 37) - 9.5) * 2 + 1];
      const expected = 3 + 100 * Math.exp(-(8 * x * x - (b + c) * x * y + 30 * y * y) / (2 * (240 - b * c)));
      assert.ok(Math.abs(value / expected - 1) < 1e-13, `pixel ${i}: ${value}, not ${expected}`);
    });
  }
});

Deno.test("with peakInFrame the brightest pixel is exactly the peak, however far off the spot is", async () => {
  const offset = fc.oneof(fc.integer({ min: -400, max: 400 }).map((n) => n / 7), fc.integer({ min: -1e6, max: 1e6 }));
  await fc.assert(
    fc.property(offset, offset, fc.constantFrom(0, 3, -5.9), fc.integer({ min: 1, max: 40 }), (x, y, b, width) => {
      const spot: FrameRecipe["spot"] = { center: [x, y], covariance: [[4, b], [b, 9]], peakInFrame: true };
      assert.equal(Math.max(...renderFrame(becCamera(width, 23, { spot, peak: 7, dtype: "float64", defects: [] }))), 7);
    }),
    { seed: 1, numRuns: 500 },
  );
});

Deno.test("a window is open strictly between its ends, and its blur keeps the light that passes", () => {
  const row = [...renderFrame(flat(101, 1, { window: { x: [-3, 3] }, peak: 1 }))];
  assert.ok(Math.abs(row.reduce((sum, value) => sum + value) - 5) < 1e-12);
  assert.deepEqual([row[27], row[28] > 0, row[72] > 0, row[73]], [0, true, true, 0]);
  assert.deepEqual(renderFrame(flat(3, 2, { window: { y: [-Infinity, Infinity] } })), new Float64Array(6).fill(100));
});

Deno.test("integer types truncate and then saturate, and NaN reads 0", () => {
  const values = [
    0.9,
    -0.9,
    1.5,
    -1.5,
    127.9,
    128,
    -129,
    256,
    32768,
    -32769,
    70000,
    2 ** 31,
    -(2 ** 31) - 1,
    2 ** 32 + 7,
  ];
  values.push(5e23, -5e23, NaN, Infinity, -Infinity);
  for (const dtype of DATA_TYPES) {
    const expected = values.map((value) => cast(dtype, value));
    assert.deepEqual([...renderMeans(Float64Array.from(values), { ...flat(1, 1), dtype })], expected);
    assert.deepEqual(values.map((peak) => renderFrame(flat(9, 1, { dtype, peak }))[0]), expected);
    assert.deepEqual(values.map((value) => castValue(dtype, value)), expected);
  }
});

Deno.test("given means of any length get the noise of a frame's first row", async () => {
  await fc.assert(
    fc.property(anyRecipe, fc.integer({ min: 1, max: 3000 }), ({ noise, key, draw, dtype }, length) => {
      const frame = renderFrame(flat(length, 1, { noise, key, draw, dtype }));
      assert.deepEqual(renderMeans(new Float64Array(length).fill(100), { noise, key, draw, dtype }), frame);
    }),
    { seed: 1 },
  );
  assert.deepEqual(renderMeans(new Float64Array(0), flat(1, 1)), new Float64Array(0));
});

Deno.test("defects apply after noise and in order, and a fluctuating one needs over half the maximum so far", async () => {
  await fc.assert(
    fc.property(anyRecipe, (any) => {
      const recipe: FrameRecipe = {
        ...any,
        dtype: "float64",
        roi: undefined,
        binning: undefined,
        negatives: undefined,
      };
      const expected = renderFrame({ ...recipe, defects: [] });
      for (const { row, column, kind, value } of recipe.defects) {
        if (row >= recipe.height || column >= recipe.width) continue;
        const at = row * recipe.width + column;
        const lit = kind === "hot" || expected[at] / (Math.max(...expected) || 1) > 0.5;
        expected[at] = kind === "dead" ? 0 : lit ? value : expected[at];
      }
      assert.deepEqual(renderFrame(recipe), expected);
    }),
    { seed: 1, numRuns: 500 },
  );
});

Deno.test("a dead brightest pixel no longer counts towards the maximum", () => {
  const spot: FrameRecipe["spot"] = { center: [0, 0], covariance: [[0.5, 0], [0, 1]], peakInFrame: true };
  const fluctuating: Defect = { row: 0, column: 0, kind: "fluctuating", value: 255 };
  const dead: Defect = { row: 0, column: 1, kind: "dead", value: 9 };
  const frame = (...defects: Defect[]) => [...renderFrame(flat(3, 1, { spot, defects, dtype: "uint8" }))];
  assert.deepEqual(frame(fluctuating, dead), [36, 0, 36]);
  assert.deepEqual(frame(dead, fluctuating), [255, 0, 36]);
});

Deno.test("a region of interest and binning give sums of the pixels of the whole frame", async () => {
  await fc.assert(
    fc.property(anyRecipe, (recipe) => {
      const { roi: { x, y } = { x: 0, y: 0 }, binning: [across, down] = [1, 1], width, height, dtype } = recipe;
      const whole = renderFrame({ ...recipe, roi: undefined, binning: undefined });
      const shape = [
        Math.floor((recipe.roi?.height ?? height) / down),
        Math.floor((recipe.roi?.width ?? width) / across),
      ];
      assert.deepEqual(frameShape(recipe), shape);
      const expected = allocatePixels(dtype, shape[0] * shape[1]).map((_, i) => {
        const corner = (y + Math.floor(i / shape[1]) * down) * width + x + i % shape[1] * across;
        const line = (row: number) =>
          [...whole.subarray(corner + row * width).subarray(0, across)].reduce((a, b) => a + b);
        return cast(dtype, Array.from({ length: down }, (_, row) => line(row)).reduce((a, b) => a + b));
      });
      assert.deepEqual(renderFrame(recipe), expected);
    }),
    { seed: 1, numRuns: 500 },
  );
});

Deno.test("negatives take that many distinct pixels, anywhere, with any whole number in their range", () => {
  const frame = (
    count: number,
    draw: number,
  ) => [...renderFrame(flat(6, 5, { dtype: "int16", negatives: { count, min: -4, max: -1 }, draw }))];
  for (const count of [0, 1, 29, 30, 1e12]) {
    assert.equal(frame(count, 0).filter((v) => v < 0).length, Math.min(count, 30));
  }
  const found = Array.from(
    { length: 3000 },
    (_, draw) => frame(3, draw).flatMap((v, i) => v < 0 ? [4 * i + v + 4] : []),
  );
  assertWithinLimit(evenness(found.flat(), 120, (cell) => cell), "places and values");
});

Deno.test("a frame is written into a given view, and nowhere else", () => {
  const buffer = allocateSharedPixels("uint16", 10_002).fill(7);
  const view = buffer.subarray(1, -1);
  assert.equal(renderFrame(becCamera(), view), view);
  assert.deepEqual([...buffer], [7, ...renderFrame(becCamera()), 7]);
});

Deno.test("a recipe or a buffer that does not fit is refused by name, and the next frame is sound", () => {
  const spot = (covariance: [[number, number], [number, number]], x = 0): Partial<FrameRecipe> => ({
    spot: { center: [x, 0], covariance, peakInFrame: true },
  });
  const faults: [Partial<FrameRecipe>, RegExp][] = [
    [{ width: 0 }, /width must be a whole number from 1/],
    [{ width: 1e6, height: 1e6 }, /height must be/],
    [{ roi: { x: 90, y: 0, width: 11, height: 1 } }, /roi.width must be a whole number from 1 to 10, not 11/],
    [{ roi: { x: 0, y: -1, width: 1, height: 1 } }, /roi.y/],
    [{ binning: [1.5, 1] }, /binning along x/],
    [{ binning: [1, 101] }, /binning along y/],
    [{ pitch: [NaN, 1] }, /pitch/],
    [{ draw: -1 }, /draw number/],
    [{ dtype: "uint64" as DataType }, /"uint64".*uint32/],
    [spot([[1, 1], [1, 1]]), /positive definite/],
    [spot([[-1, 0], [0, -1]]), /positive definite/],
    [spot([[1, 0], [0, 1]], NaN), /center/],
    [{ defects: [{ row: -1, column: 0, kind: "hot", value: 1 }] }, /defect row/],
    [{ defects: [{ row: 0, column: 0, kind: "warm" as "hot", value: 1 }] }, /"warm".*fluctuating/],
    [{ negatives: { count: 1, min: -1, max: -2 } }, /negatives.min/],
  ];
  for (const [changes, message] of faults) assert.throws(() => renderFrame(becCamera(100, 100, changes)), message);
  assert.throws(() => renderFrame(becCamera(), new Uint16Array(9999)), /10000 uint16 pixels/);
  assert.throws(() => renderFrame(becCamera(), new Int16Array(10000)), /Int16Array/);
  assert.equal(renderFrame(becCamera())[4949], 100);
});
