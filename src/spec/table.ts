import { z } from "./schema.ts";
import { isMapping } from "./sourced.ts";
import { listNames } from "./suggest.ts";

export interface TableColumn<Cell = unknown> {
  readonly name: string;
  readonly units?: string;
  /** Null for an empty cell. */
  readonly values: readonly (Cell | null)[];
}

export type NumberColumn = TableColumn<number>;

/** Row objects have no place for units, and lose the order of columns whose names are numbers. */
const known = new WeakMap<object, readonly TableColumn[]>();

function rowsOf(columns: readonly TableColumn[]): Record<string, unknown>[] {
  const blank = Object.fromEntries(columns.map(({ name }) => [name, null as unknown]));
  return Array.from({ length: columns[0]?.values.length ?? 0 }, (_, index) => {
    const row = { ...blank };
    for (const { name, values } of columns) row[name] = values[index];
    return row;
  });
}

/** A table as files and users see it: a list of row objects. Its first column is its key. */
export function tableOf(columns: readonly TableColumn[], rows: unknown[] = rowsOf(columns)): unknown[] {
  known.set(rows, columns);
  return rows;
}

function findColumns(value: object): readonly TableColumn[] | undefined {
  if (!Array.isArray(value)) {
    const lists = Object.entries(value);
    const isEven = lists.length > 0 &&
      lists.every(([, list]) => Array.isArray(list) && list.length === lists[0][1].length);
    return isEven ? lists.map(([name, values]) => ({ name, values })) : undefined;
  }
  if (value.every(Array.isArray)) {
    const length = value.reduce((most, row) => Math.max(most, row.length), 0);
    return Array.from(
      { length },
      (_, at) => ({ name: `column_${at + 1}`, values: value.map((row) => row[at] ?? null) }),
    );
  }
  if (!value.every(isMapping)) return undefined;
  if (value.every(({ name, values }) => typeof name === "string" && Array.isArray(values))) {
    const columns = value as unknown as TableColumn[];
    return columns.every(({ values }) => values.length === columns[0].values.length) ? columns : undefined;
  }
  const names = new Set<string>();
  for (const row of value) for (const name in row) names.add(name);
  return Array.from(
    names,
    (name) => ({ name, values: value.map((row) => Object.hasOwn(row, name) ? row[name] : null) }),
  );
}

/** The columns of row objects, of rows as lists, of a mapping of lists, or of a list of columns. */
export function columnsOf(value: unknown): readonly TableColumn[] | undefined {
  if (!Array.isArray(value) && !isMapping(value)) return undefined;
  const columns = known.get(value) ?? findColumns(value);
  if (columns) known.set(value, columns);
  return columns;
}

/** A column's name and units, where the units may be part of the name, as in `time (ms)`. */
export function splitUnits({ name, units }: TableColumn): { name: string; units?: string } {
  const [, bare = name, inName] = /^(.*\S)\s*[([]([^()[\]]+)[)\]]$/.exec(name) ?? [];
  return { name: bare, units: units ?? inName };
}

/** The column of this name; failing that, the only one that has it but for case and units. */
export function findColumn(columns: readonly TableColumn[], name: string): TableColumn | undefined {
  const plain = (name: string): string => splitUnits({ name, values: [] }).name.toLowerCase();
  const alike = columns.filter((column) => plain(column.name) === plain(name));
  return columns.find((column) => column.name === name) ?? (alike.length === 1 ? alike[0] : undefined);
}

/** A table keeps `007` as text, which is still a number where one is wanted. */
const asNumber = (cell: unknown): unknown => typeof cell === "string" && /^\d+$/.test(cell) ? Number(cell) : cell;

const asNumbers = new WeakMap<readonly TableColumn[], NumberColumn[]>();

/** The key and each further column with a number in it; or why they will not do. */
function numberColumns(value: unknown): NumberColumn[] | string {
  const all = columnsOf(value);
  if (!all) return "it is not a table";
  if (asNumbers.has(all)) return asNumbers.get(all)!;
  const columns = all.map((column) => ({ ...column, values: column.values.map(asNumber) }))
    .filter(({ values }, index) => index === 0 || values.some((cell) => typeof cell === "number"));
  if (!columns[0]?.values.length) return "the table has no rows";
  for (const [index, { name, values }] of columns.entries()) {
    const row = values.findIndex((cell) => !Number.isFinite(cell) && (cell !== null || index === 0));
    if (row < 0) continue;
    const cell = values[row] === null ? "empty" : typeof values[row] === "string" ? `"${values[row]}"` : values[row];
    return `"${name}" in row ${row + 1} of the table is ${cell}, not a finite number`;
  }
  return asNumbers.set(all, columns as NumberColumn[]).get(all)!;
}

/** A parameter that is a table of numbers: a key, and up to `most` columns over it. */
export function numberTable(most = Infinity): z.ZodType<NumberColumn[]> {
  return z.unknown().transform((given, { issues }): NumberColumn[] => {
    const columns = given === undefined ? "must be given" : numberColumns(given);
    if (typeof columns !== "string" && columns.length > 1 && columns.length - 1 <= most) return columns;
    const message = typeof columns === "string"
      ? columns
      : `it takes ${most === 1 ? "two" : "two or more"} columns of numbers, and the table has ${
        listNames(columns.map(({ name }) => name))
      }`;
    const hint = columnsOf(given)
      ? "To choose columns, write { $resource: ./FILE, columns: [X, Y] }."
      : 'Give rows, as in [[0, 1], [2, 5]], a file whose path starts with "./", or { $resource: NAME }.';
    issues.push({ code: "custom", input: given, message, params: { hint } });
    return z.NEVER;
  }).meta({ format: "table" });
}
