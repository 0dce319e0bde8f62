import assert from "node:assert/strict";
import { addNoise, type FrameRecipe, renderFrame, renderMeans, streamKey } from "../../src/numeric/mod.ts";
import { flat } from "./recipes.ts";
import { assertWithinLimit, average, chiSquare, correlation, histogram, LIMIT, poissonMasses } from "./statistics.ts";

const noise = { kind: "poisson" } as const;
/** From 0.01 to 1e6, and on both sides of each mean at which the sampler changes its method. */
const MEANS = [0.01, 0.2, 0.7, 1.3, 3, 5.4, 5.6, 7.5, 15.9, 16, 42.5, 100, 1000.3, 1e4, 99_999, 1e6];

function assertPoisson(counts: ArrayLike<number>, mean: number): void {
  const { first, masses } = poissonMasses(mean);
  const observed = histogram(counts, masses.length, (count) => count - first);
  const expected = masses.map((mass) => mass * counts.length);
  assertWithinLimit(chiSquare(observed, expected), `mean ${mean}, count by count`);
  // Thousands of fine cells would drown a smooth bias or a wrong tail, so each is looked at by itself.
  assertWithinLimit(chiSquare(observed, expected, counts.length / 200), `mean ${mean}, in coarse cells`);
  // Charlier's polynomials have mean 0 and variance n! mean^n; they test the mean, the variance and the skew.
  const charlier = (d: number) => [d, d * d - d - mean, d ** 3 - 3 * d * d + (2 - 3 * mean) * d + 2 * mean];
  [1, 2, 6].forEach((factorial, n) => {
    const sum = observed.reduce((sum, seen, i) => sum + seen * charlier(first + i - mean)[n], 0);
    assertWithinLimit(sum / Math.sqrt(counts.length * factorial * mean ** (n + 1)), `mean ${mean}, moment ${n + 1}`);
  });
  const tails = { lower: [observed, expected], upper: [observed.toReversed(), expected.toReversed()] };
  for (const [side, [seen, due]] of Object.entries(tails)) {
    let [seenSoFar, dueSoFar, i] = [0, 0, 0];
    for (const size of [50, 500, 5000]) {
      for (; dueSoFar < size; i++) [seenSoFar, dueSoFar] = [seenSoFar + seen[i], dueSoFar + due[i]];
      assertWithinLimit((seenSoFar - dueSoFar) / Math.sqrt(dueSoFar), `mean ${mean}, ${side} tail of ${size}`);
    }
  }
}

Deno.test("pixels follow the exact Poisson distribution for means from 0.01 to 1e6, tails included", () => {
  MEANS.forEach((peak, draw) => assertPoisson(renderFrame(flat(2048, 2048, { noise, peak, draw })), peak));
});

Deno.test("single readings follow it too", () => {
  for (const mean of MEANS) {
    const key = streamKey(2, `monitor ${mean}`);
    assertPoisson(new Float64Array(300_000).map((_, draw) => addNoise(noise, key, draw, mean)), mean);
  }
});

Deno.test("that test is sharp enough to reject a rounded normal at a mean of 10,000", () => {
  const normal = renderFrame(flat(2048, 2048, { noise: { kind: "normal", width: 100 }, peak: 1e4 }));
  assert.throws(() => assertPoisson(normal.map(Math.round), 1e4), /standard deviations off/);
});

Deno.test("every pixel of a spot scatters about its own mean", () => {
  for (const peak of [100, 1e4]) {
    const spot: FrameRecipe["spot"] = {
      center: [0, 0],
      covariance: [[205 ** 2, 0], [0, 205 ** 2]],
      peakInFrame: false,
    };
    const means = renderFrame(flat(1024, 1024, { spot, peak }));
    const counts = renderFrame(flat(1024, 1024, { spot, peak, noise }));
    const moment = (power: number) =>
      average(counts, (count, i) => (count - means[i]) ** power / means[i] ** (power / 2));
    assertWithinLimit(moment(1) * 1024, `peak ${peak}, mean`);
    assertWithinLimit(
      (moment(2) - 1) * 1024 / Math.sqrt(2 + average(means, (mean) => 1 / mean)),
      `peak ${peak}, variance`,
    );
  }
});

Deno.test("huge means keep their mean, their variance and their last digit", () => {
  const key = streamKey(3, "ring");
  for (const mean of [1e9, 1e12, 1e15, 1e20]) {
    const counts = renderMeans(new Float64Array(90_000).fill(mean), {
      noise,
      key,
      draw: Math.log10(mean),
      dtype: "float64",
    });
    assert.ok(counts.every(Number.isInteger));
    assertWithinLimit(average(counts, (count) => count - mean) / Math.sqrt(mean) * 300, `mean ${mean}`);
    assertWithinLimit(
      (average(counts, (count) => (count - mean) ** 2) / mean - 1) * 300 / Math.SQRT2,
      `variance ${mean}`,
    );
    if (mean < 2 ** 53) assertWithinLimit((average(counts, (count) => count % 2) - 0.5) * 600, `odd counts ${mean}`);
  }
});

Deno.test("a mean that is not positive gives 0, and an infinite one stays infinite", () => {
  const key = streamKey(1, "diode");
  const means = [0, -0.5, -1e9, NaN, -Infinity, 5e-324, Infinity];
  const expected = [0, 0, 0, 0, 0, 0, Infinity];
  assert.deepEqual(means.map((mean) => addNoise(noise, key, 0, mean)), expected);
  assert.deepEqual([...renderMeans(Float64Array.from(means), { noise, key, draw: 0, dtype: "float64" })], expected);
});

Deno.test("pixels are not correlated with their neighbours, near or far, along rows, columns or diagonals", () => {
  for (const peak of [1, 1000]) {
    const counts = renderFrame(flat(1024, 1024, { noise, peak }));
    for (const lag of [1, 2, 3, 4, 8, 16, 64, 512, 1023, 1024, 1025, 2048, 4096, 2 ** 19]) {
      assertWithinLimit(correlation(counts.subarray(lag), counts.subarray(0, -lag)), `mean ${peak}, lag ${lag}`);
    }
  }
});

Deno.test("frames, devices and seeds are not correlated with each other", () => {
  const frame = (seed: number, name: string, draw: number) =>
    renderFrame(flat(512, 512, { noise, key: streamKey(seed, name), draw }));
  const first = frame(1, "camera1", 0);
  const others: Parameters<typeof frame>[] = [
    ...[1, 2, 512, 2 ** 32, 2 ** 52].map((draw): Parameters<typeof frame> => [1, "camera1", draw]),
    ...["camera2", "Camera1", "camera1\0", ""].map((name): Parameters<typeof frame> => [1, name, 0]),
    ...[0, 2, -1, 2 ** 32 + 1].map((seed): Parameters<typeof frame> => [seed, "camera1", 0]),
  ];
  assert.ok(correlation(first, frame(1, "camera1", 0)) > LIMIT);
  for (const other of others) {
    const counts = frame(...other);
    for (const lag of [0, 1, 4, 512]) {
      const shifted = correlation(first.subarray(lag), counts.subarray(0, counts.length - lag));
      assertWithinLimit(shifted, `${other}, lag ${lag}`);
    }
  }
});

Deno.test("one pixel follows the distribution from frame to frame, and from seed to seed", () => {
  const pixel = (seed: number, draw: number) =>
    renderFrame(flat(1, 1, { noise, peak: 9, key: streamKey(seed, "a"), draw }))[0];
  assertPoisson(new Float64Array(50_000).map((_, draw) => pixel(1, draw)), 9);
  assertPoisson(new Float64Array(50_000).map((_, seed) => pixel(seed, 0)), 9);
});
