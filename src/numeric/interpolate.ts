/** Points in the order of rising x. Two at one x make a step. */
export interface Points {
  readonly xs: Float64Array;
  readonly ys: Float64Array;
}

type Cells = readonly (number | null)[];

const sorted = new WeakMap<Cells, { keys: Cells; points: Points }>();

/** The points of two columns in any order, without the rows where y is empty. Kept for as long as the columns are. */
export function pointsOf(keys: Cells, values: Cells): Points {
  const former = sorted.get(values);
  if (former?.keys === keys) return former.points;
  const rows: number[] = [];
  for (let row = 0; row < keys.length; row++) if (values[row] !== null) rows.push(row);
  // The sort keeps the order of equal keys, so a falling table is turned first.
  if (keys[0]! > keys.at(-1)!) rows.reverse();
  rows.sort((a, b) => keys[a]! - keys[b]!);
  const taken = (cells: Cells): Float64Array => new Float64Array(rows.length).map((_, at) => cells[rows[at]]!);
  const points = { xs: taken(keys), ys: taken(values) };
  sorted.set(values, { keys, points });
  return points;
}

/** How many of the rising `xs` are at or below `x`. */
export function countUpTo(xs: Float64Array, x: number): number {
  let [low, high] = [0, xs.length];
  while (low < high) {
    const middle = low + high >>> 1;
    if (xs[middle] <= x) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Linear between the points, and level beyond their ends. */
export function interpolate({ xs, ys }: Points, x: number): number {
  if (Number.isNaN(x)) return NaN;
  const next = countUpTo(xs, x);
  if (next === 0 || next === xs.length) return ys[Math.max(0, next - 1)];
  return ys[next - 1] + (ys[next] - ys[next - 1]) * ((x - xs[next - 1]) / (xs[next] - xs[next - 1]));
}
