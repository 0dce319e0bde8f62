import { interpolate, pointsOf } from "../../numeric/mod.ts";
import { columnsOf, findColumn, isMapping, listNames, RunError, type TableColumn } from "../../spec/mod.ts";

/** How one column of a result differs from the data. */
export interface Comparison {
  readonly column: string;
  /** Those of the data that the result covers. */
  readonly points: number;
  readonly rms: number;
  readonly max: number;
}

/** A motor stops a hair short of the end of its range. */
const MARGIN = 1e-4;

/** A mapping of single values is one row. */
function columnsIn(value: unknown, what: string): readonly TableColumn[] {
  const columns = columnsOf(value) ?? (isMapping(value) ? columnsOf([value]) : undefined);
  if (!columns?.[0]?.values.length) throw new RunError(`${what} is not a table with rows, or a mapping of numbers`);
  return columns;
}

function compareColumn({ name, values }: TableColumn, resultAt: (row: number) => unknown): Comparison {
  let [points, squares, max] = [0, 0, 0];
  for (const [row, expected] of values.entries()) {
    const actual = typeof expected === "number" ? resultAt(row) : undefined;
    if (actual === undefined) continue;
    // A gap or a word in the result is as far off as can be.
    const difference = typeof actual === "number" ? Math.abs(actual - (expected as number)) : NaN;
    [points, squares, max] = [points + 1, squares + difference ** 2, Math.max(max, difference)];
  }
  if (points === 0) throw new RunError(`none of the data's points of "${name}" lies within the result`);
  return { column: name, points, rms: Math.sqrt(squares / points), max };
}

/** For each row of the data, the result's column there: between its rows where the key is one of numbers. */
function matcher(
  key: TableColumn,
  data: readonly TableColumn[],
  result: readonly TableColumn[],
): ((column: TableColumn) => (row: number) => unknown) | undefined {
  const own = findColumn(result, key.name);
  if (!own || data.length === 1 || new Set(own.values).size < own.values.length) return undefined;
  const rows = new Map(own.values.map((cell, row) => [cell, row]));
  if (!own.values.every(Number.isFinite)) return ({ values }) => (row) => values[rows.get(key.values[row])!];
  return ({ values }) => {
    // A gap is not bridged: a program that gave NaN there has not met its data.
    const points = pointsOf(own.values as number[], values.map((cell) => typeof cell === "number" ? cell : NaN));
    const [low, high] = [points.xs[0], points.xs.at(-1)!];
    const covers = (x: number): boolean => x >= low - MARGIN * (high - low) && x <= high + MARGIN * (high - low);
    return (row) => {
      const x = key.values[row];
      if (rows.has(x)) return values[rows.get(x)!];
      return typeof x === "number" && covers(x) ? interpolate(points, x) : undefined;
    };
  };
}

/** Each column of numbers that the data and the result share. Throws a RunError if the two cannot be matched. */
export function compare(expected: unknown, actual: unknown): Comparison[] {
  const [data, result] = [columnsIn(expected, "the data"), columnsIn(actual, "the result")];
  const [rows, resultRows] = [data, result].map(([{ values }]) => values.length);
  const names = (columns: readonly TableColumn[]): string => listNames(columns.map(({ name }) => name));
  // Single values are held against the end of the result.
  const isSingle = !columnsOf(expected) || rows === 1 && resultRows === 1;
  const byKey = isSingle ? undefined : matcher(data[0], data, result);
  if (!isSingle && !byKey && rows !== resultRows) {
    throw new RunError(
      `the data has ${rows} rows and the result ${resultRows}, and "${
        data[0].name
      }" does not tell the result's rows apart; it has ${names(result)}`,
    );
  }
  const comparisons = data.slice(byKey ? 1 : 0).flatMap((column) => {
    const own = column.values.some((cell) => typeof cell === "number") ? findColumn(result, column.name) : undefined;
    return own ? compareColumn(column, byKey?.(own) ?? ((row) => own.values.at(isSingle ? -1 : row))) : [];
  });
  if (comparisons.length > 0) return comparisons;
  throw new RunError(
    `the data and the result share no column to compare: the data has ${names(data)}, and the result ${names(result)}`,
  );
}
