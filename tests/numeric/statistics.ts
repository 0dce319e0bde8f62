import assert from "node:assert/strict";

/**
 * How many standard deviations a statistic may be off. The data are seeded, so a test never flickers; this keeps the
 * chance that a sound sampler fails any of a few hundred checks near 1 in 500.
 */
export const LIMIT = 4.5;

export function assertWithinLimit(deviations: number, what: string): void {
  assert.ok(Math.abs(deviations) < LIMIT, `${what}: ${deviations} standard deviations off`);
}

/** Pearson's chi-square in standard deviations (Wilson and Hilferty), with cells joined until each expects `least`. */
export function chiSquare(observed: ArrayLike<number>, expected: ArrayLike<number>, least = 10): number {
  const cells: { seen: number; due: number }[] = [];
  let open = { seen: 0, due: 0 };
  for (let i = 0; i < expected.length; i++) {
    open.seen += observed[i];
    open.due += expected[i];
    if (open.due < least) continue;
    cells.push(open);
    open = { seen: 0, due: 0 };
  }
  cells[cells.length - 1].seen += open.seen;
  cells[cells.length - 1].due += open.due;
  const freedom = cells.length - 1;
  const sum = cells.reduce((sum, { seen, due }) => sum + (seen - due) ** 2 / due, 0);
  const variance = 2 / (9 * freedom);
  return (Math.cbrt(sum / freedom) - 1 + variance) / Math.sqrt(variance);
}

/** Counts by cell. A value outside the cells fails. */
export function histogram(values: ArrayLike<number>, cells: number, cellOf: (value: number) => number): Float64Array {
  const counts = new Float64Array(cells);
  for (let i = 0; i < values.length; i++) {
    const cell = cellOf(values[i]);
    if (counts[cell] === undefined) assert.fail(`${values[i]} is not a possible value`);
    counts[cell]++;
  }
  return counts;
}

export function evenness(values: ArrayLike<number>, cells: number, cellOf: (value: number) => number): number {
  return chiSquare(histogram(values, cells, cellOf), new Float64Array(cells).fill(values.length / cells));
}

/** Poisson probabilities of `first`, `first + 1`, ..., from the ratio of neighbours; the rest add up to under 1e-15. */
export function poissonMasses(mean: number): { first: number; masses: number[] } {
  const reach = 9 * Math.sqrt(mean) + 20;
  const first = Math.max(0, Math.floor(mean - reach));
  const weights = [1];
  for (let k = first + 1; k < mean + reach; k++) weights.push(weights[weights.length - 1] * mean / k);
  const total = weights.reduce((sum, weight) => sum + weight);
  return { first, masses: weights.map((weight) => weight / total) };
}

/** The mean of `f` over the values. */
export function average(values: ArrayLike<number>, f: (value: number, i: number) => number): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += f(values[i], i);
  return sum / values.length;
}

/** The correlation of two series, in standard deviations of that of independent ones. */
export function correlation(a: ArrayLike<number>, b: ArrayLike<number>): number {
  assert.equal(a.length, b.length);
  const [meanA, meanB] = [a, b].map((values) => average(values, (value) => value));
  const variances = average(a, (value) => (value - meanA) ** 2) * average(b, (value) => (value - meanB) ** 2);
  return average(a, (value, i) => (value - meanA) * (b[i] - meanB)) * Math.sqrt(a.length / variances);
}
