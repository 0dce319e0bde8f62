/** A variable between the steps of its model, by the methods that pandas names. */

export interface Method {
  readonly method: string;
  readonly order?: number;
}

/** How many of the latest samples decide a value. Only a polynomial through all of them looks further back than this. */
export const WINDOW = 32;

const ORDERS: Readonly<Record<string, number>> = { quadratic: 2, cubic: 3, cubicspline: 3, spline: 3, polynomial: 3 };

/** The polynomial through all the points, by Neville's scheme. */
function throughAll(xs: readonly number[], ys: readonly number[], x: number): number {
  const values = [...ys];
  for (let span = 1; span < xs.length; span++) {
    for (let at = 0; at + span < xs.length; at++) {
      values[at] = ((x - xs[at + span]) * values[at] + (xs[at] - x) * values[at + 1]) / (xs[at] - xs[at + span]);
    }
  }
  return values[0];
}

/** Every B-spline of this degree at x, by the recurrence of Cox and de Boor. */
function basis(knots: readonly number[], degree: number, x: number): number[] {
  const last = Math.min(knots.findLastIndex((knot) => knot <= x), knots.length - degree - 2);
  let values = knots.slice(1).map((_, at): number => at === last ? 1 : 0);
  for (let order = 1; order <= degree; order++) {
    const rise = (at: number): number => values[at] && (x - knots[at]) / (knots[at + order] - knots[at]);
    values = values.slice(1).map((next, at) => rise(at) * values[at] + (1 - rise(at + 1)) * next);
  }
  return values;
}

/** The interpolating spline with not-a-knot ends. Its matrix is totally positive, so it needs no pivoting. */
function spline(xs: readonly number[], ys: readonly number[], x: number, degree: number): number {
  const places = degree % 2 === 1 ? xs : xs.slice(1).map((next, at) => (xs[at] + next) / 2);
  const skipped = degree + 1 >> 1;
  const ends = (end: number): number[] => Array(degree + 1).fill(end);
  const knots = [...ends(xs[0]), ...places.slice(skipped, places.length - skipped), ...ends(xs.at(-1)!)];
  const rows = xs.map((place, at) => [...basis(knots, degree, place), ys[at]]);
  for (const [at, pivot] of rows.entries()) {
    for (const row of rows) {
      const factor = row[at] / pivot[at];
      if (row !== pivot && factor !== 0) pivot.forEach((cell, column) => row[column] -= factor * cell);
    }
  }
  return basis(knots, degree, x).reduce((sum, weight, at) => sum + weight * rows[at].at(-1)! / rows[at][at], 0);
}

/** The slopes at the last two points: Fritsch and Butland's, which keep the data's shape, or Akima's. */
function endSlopes(xs: readonly number[], ys: readonly number[], method: string): [number, number] {
  const step = (back: number): number => xs.at(-back)! - xs.at(-back - 1)!;
  const slope = (back: number): number => (ys.at(-back)! - ys.at(-back - 1)!) / step(back);
  const [before, last] = [slope(2), slope(1)];
  if (method === "akima") {
    const slopes = [
      xs.length > 3 ? slope(3) : 2 * before - last,
      before,
      last,
      2 * last - before,
      3 * last - 2 * before,
    ];
    return [0, 1].map((at) => {
      const [a, b, c, d] = slopes.slice(at);
      const [left, right] = [Math.abs(d - c), Math.abs(b - a)];
      return left + right === 0 ? (b + c) / 2 : (left * b + right * c) / (left + right);
    }) as [number, number];
  }
  const [first, second] = [2 * step(1) + step(2), step(1) + 2 * step(2)];
  const end = (first * last - step(1) * before) / (step(1) + step(2));
  const limited = end * last <= 0 ? 0 : before * last <= 0 && Math.abs(end) > 3 * Math.abs(last) ? 3 * last : end;
  return [before * last > 0 ? (first + second) / (first / before + second / last) : 0, limited];
}

/** The value at x, which lies between the last two of the rising `xs`. With too few points, the order is lowered. */
export function between(xs: readonly number[], ys: readonly number[], x: number, { method, order }: Method): number {
  const [[x0, x1], [y0, y1]] = [xs.slice(-2), ys.slice(-2)];
  const t = (x - x0) / (x1 - x0);
  if (["zero", "pad", "ffill"].includes(method)) return y0;
  if (method === "nearest") return t <= 0.5 ? y0 : y1;
  if (method === "krogh" || method === "barycentric") return throughAll(xs, ys, x);
  if (method in ORDERS) return spline(xs, ys, x, Math.min(order ?? ORDERS[method], xs.length - 1));
  if (xs.length === 2 || method !== "pchip" && method !== "akima") return y0 + t * (y1 - y0);
  const [d0, d1] = endSlopes(xs, ys, method).map((slope) => slope * (x1 - x0));
  return y0 + t * (d0 + t * (3 * (y1 - y0) - 2 * d0 - d1 + t * (d0 + d1 - 2 * (y1 - y0))));
}
