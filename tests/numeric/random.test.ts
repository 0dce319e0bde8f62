import assert from "node:assert/strict";
import * as fc from "fast-check";
import { addNoise, fillNormal, fillUniform, type Noise, renderFrame, streamKey } from "../../src/numeric/mod.ts";
import { flat } from "./recipes.ts";
import { assertWithinLimit, average, chiSquare, correlation, evenness, histogram } from "./statistics.ts";

const key = streamKey(1, "source");

function drawn(fill: typeof fillUniform, first: number, length: number): Float64Array {
  const out = new Float64Array(length);
  fill(key, first, out);
  return out;
}

function readings(noise: Noise, mean: number, length = 200_000): Float64Array {
  return new Float64Array(length).map((_, draw) => addNoise(noise, key, draw, mean));
}

/** The same noise as single readings and as pixels. */
function bothWays(noise: Noise, peak: number): ArrayLike<number>[] {
  return [readings(noise, peak), renderFrame(flat(1000, 1000, { noise, peak }))];
}

/** Standard normal probabilities of cells 0.1 wide from -7 to 7, by Simpson's rule. */
function assertNormal(values: ArrayLike<number>, mean: number, width: number): void {
  const density = (z: number) => Math.exp(-z * z / 2) / Math.sqrt(2 * Math.PI);
  const expected = Array.from({ length: 140 }, (_, cell) => {
    const z = cell / 10 - 7;
    return values.length * (density(z) + 4 * density(z + 0.05) + density(z + 0.1)) / 60;
  });
  const observed = histogram(values, 140, (value) => Math.floor(((value - mean) / width + 7) * 10));
  assertWithinLimit(chiSquare(observed, expected), "normal");
}

Deno.test("a draw depends on its number, not on the block it is made in", async () => {
  const start = fc.constantFrom(0, 2 ** 32 - 1500, 2 ** 33 - 1, 2 ** 53 - 3000);
  const span = fc.nat(1499);
  await fc.assert(
    fc.property(fc.constantFrom(fillUniform, fillNormal), start, span, span, (fill, first, offset, length) => {
      assert.deepEqual(drawn(fill, first + offset, length), drawn(fill, first, 3000).slice(offset, offset + length));
    }),
    { seed: 1, numRuns: 300 },
  );
});

Deno.test("uniform draws fill [0, 1) evenly, down to the 53rd bit, and so do pairs of them", () => {
  const values = drawn(fillUniform, 0, 1_000_000);
  assertWithinLimit(evenness(values, 1000, (u) => Math.floor(u * 1000)), "high bits");
  assertWithinLimit(evenness(values, 1024, (u) => u * 2 ** 53 % 1024), "low bits");
  for (const first of [0, 1]) {
    const cell = (i: number) => Math.floor(values[first + i] * 32);
    const pairs = Array.from({ length: 499_999 }, (_, i) => 32 * cell(2 * i) + cell(2 * i + 1));
    assertWithinLimit(evenness(pairs, 1024, (pair) => pair), "pairs");
  }
});

Deno.test("normal draws, readings and pixels follow the normal distribution", () => {
  assertNormal(drawn(fillNormal, 0, 2_000_000), 0, 1);
  for (const values of bothWays({ kind: "normal", width: 3 }, -5)) assertNormal(values, -5, 3);
});

Deno.test("a key's uniform draws, normal draws, readings and pixels are independent", () => {
  const noise = { kind: "normal", width: 1 } as const;
  const length = 100_000;
  const pixels = renderFrame(flat(length, 1, { noise, key }));
  const uses = [drawn(fillUniform, 0, length), drawn(fillNormal, 0, length), readings(noise, 0, length), pixels];
  uses.forEach((a, i) => uses.slice(0, i).forEach((b, j) => assertWithinLimit(correlation(a, b), `${i} with ${j}`)));
});

Deno.test("uniform noise is even within its width, and stops at 0", () => {
  const noise = { kind: "uniform", width: 10 } as const;
  for (const values of bothWays(noise, 100)) {
    assertWithinLimit(evenness(values, 200, (value) => Math.floor((value - 90) * 10)), "uniform");
  }
  for (const values of bothWays(noise, 5)) {
    assert.equal(average(values, (value) => Number(value < 0)), 0);
    const zeros = average(values, (value) => Number(value === 0));
    assertWithinLimit((zeros - 1 / 4) * Math.sqrt(values.length * 16 / 3), "zeros");
  }
});

Deno.test("BEC's monitor noise gives 90 to 99 and 101 to 110 evenly, and never 100", () => {
  for (const values of bothWays({ kind: "uniform-integer", width: 10 }, 100)) {
    assertWithinLimit(evenness(values, 20, (value) => value === 100 ? -1 : value - (value < 100 ? 90 : 91)), "even");
  }
  assert.equal(Math.min(...readings({ kind: "uniform-integer", width: 10 }, 2, 1000)), 0);
});

Deno.test("no noise, or noise of no width, leaves the mean", () => {
  const kinds = ["none", "normal", "uniform", "uniform-integer"] as const;
  for (const kind of kinds) assert.equal(addNoise({ kind, width: 0 } as Noise, key, 7, 12.5), 12.5);
});

Deno.test("each seed and name has a key of its own", () => {
  const names = ["", "\0", "é", "a".repeat(16), "a".repeat(17), "a".repeat(5000), ...Array(300).keys()].map(String);
  const seeds = [Number.MIN_SAFE_INTEGER, -1, 2 ** 32, Number.MAX_SAFE_INTEGER, ...Array(100).keys()];
  const keys = seeds.flatMap((seed) => names.map((name) => streamKey(seed, name).join()));
  assert.equal(new Set(keys).size, keys.length);
});

Deno.test("a seed, a draw number or a kind of noise that makes no sense is refused", () => {
  for (const seed of [0.5, NaN, 2 ** 53]) assert.throws(() => streamKey(seed, "a"), /a seed is a whole number/);
  for (const draw of [-1, 0.5, NaN, 2 ** 54]) {
    assert.throws(() => drawn(fillUniform, draw, 1), /a draw number/);
    assert.throws(() => addNoise({ kind: "poisson" }, key, draw, 1), /a draw number/);
  }
  assert.throws(() => addNoise({ kind: "pink" } as unknown as Noise, key, 0, 1), /"pink".*poisson/);
});
