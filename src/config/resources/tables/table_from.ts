import { type Problems, refusal, type TableColumn, tableOf, z } from "../../../spec/mod.ts";
import { fits, isGap, isNumber, type NumberStyle, toNumber } from "../../../storage/mod.ts";
import { findHead, type HeadOptions } from "./find_head.ts";
import type { Grid, GridRow } from "./grid.ts";
import { chooseStyle, sureMark, type Survey, survey } from "./survey.ts";

/** What every loader of tables takes. */
export const tableOptions = {
  decimal: z.enum([".", ","]).optional(),
  skip: z.int().min(0).default(0),
  header: z.union([z.boolean(), z.array(z.string())], { error: "must be true, false or a list of names" }).optional(),
  units: z.boolean().optional(),
  text: z.array(z.string()).default([]),
};

interface Options extends HeadOptions {
  readonly decimal?: "." | ",";
  /** Columns to keep as text. */
  readonly text: readonly string[];
}

function uniqueNames(given: readonly string[], width: number): string[] {
  const taken = new Set<string>();
  return Array.from({ length: width }, (_, column) => {
    const wanted = given[column]?.replace(/\s*\n\s*/g, " ") || `column_${column + 1}`;
    const name = taken.has(wanted) ? `${wanted}_${column + 1}` : wanted;
    taken.add(name);
    return name;
  });
}

/** In a column of text, `#1` or `!` may well be a value. */
function valueRows({ rows, byBlanks }: Grid, start: number, names: readonly string[] | undefined): GridRow[] {
  const first = rows.find(({ comment }, index) => index >= start && !comment);
  const keepsMarks = !byBlanks && (!first || first.cells[0] !== "" && !isNumber(first.cells[0]));
  const width = (first?.cells ?? names)?.length;
  // The values were taken to start at the first row without a mark.
  const isMarkedValue = (row?: GridRow): boolean =>
    row?.comment !== undefined && row.cells !== names && row.cells.slice(1).some(isNumber);
  while (keepsMarks && names && isMarkedValue(rows[start - 1])) start--;
  return rows.slice(start).flatMap((row) => {
    // Files that were joined repeat their header.
    if (!row.comment) {
      return row.cells[0] === names?.[0] && row.cells.length > 1 && row.cells.join() === names.join() ? [] : row;
    }
    const isValue = keepsMarks && row.cells.length === width && !/ $/.test(row.comment) &&
      row.cells.length > 1;
    return isValue ? { ...row, cells: row.cells.with(0, row.comment.trim() + row.cells[0]) } : [];
  });
}

function valuesOf({ cells, odd }: Survey, style: NumberStyle): unknown[] {
  return cells.map((cell) => isGap(cell) ? null : odd < 0 || fits(cell, style) ? toNumber(cell, style) : cell);
}

function styleFault(
  name: string,
  { cells, styles, marked }: Survey,
  decimal?: string,
): [message: string, hint: string] {
  const has = `the column "${name}" has`;
  if (styles!.length === 0) {
    return [
      `${has} both decimal points and decimal commas`,
      'Write them in one way, or keep them with the option "text".',
    ];
  }
  const fault = decimal
    ? `numbers whose decimal mark is not "${decimal}"`
    : `${cells[marked]}, whose mark may be a decimal one or part the thousands`;
  return [`${has} ${fault}`, 'Give the option decimal: "," or decimal: ".".'];
}

/** The cells as a list of row objects, with numbers where a column holds numbers. */
export function tableFrom(grid: Grid, options: Options, problems: Problems): unknown[] {
  if (grid.rows.length === 0) throw refusal({ file: grid.file }, "the table is empty");
  const head = findHead(grid, options, problems);
  const rows = valueRows(grid, head.start, head.names);
  const longest = rows.reduce((most, { cells }) => Math.max(most, cells.length), 0);
  const width = head.names?.length ?? longest;
  grid.checkSize(rows.length * width, width);
  // Between blanks an empty cell leaves no trace, so a short row cannot be told from a shifted one.
  const uneven = rows.find(({ cells }) => cells.length > width || grid.byBlanks && cells.length < width);
  if (uneven) {
    throw refusal(
      grid.placeOf(uneven, width),
      `this row has ${uneven.cells.length} cells, and the table has ${width} columns`,
      'Put a cell that holds the delimiter in quotes, or give the option "delimiter". The loader fwc reads aligned columns with gaps.',
    );
  }

  const names = uniqueNames(head.names ?? [], width);
  const surveys = names.map((name, column) => {
    const cells = rows.map(({ cells }) => cells[column] ?? "");
    return options.text.includes(name) ? { cells, marked: -1, odd: -1 } : survey(cells);
  });
  const marks = new Set(surveys.map(sureMark));
  const columns = surveys.flatMap((one: Survey, column): TableColumn[] => {
    const { cells, styles, marked, odd } = one;
    const [name, units] = [names[column], head.units?.[column]?.replace(/^[[(](.*)[\])]$/, "$1") || undefined];
    if (!styles) {
      const isMargin = !head.names?.[column] && !cells.some(Boolean);
      return isMargin ? [] : [{ name, units, values: cells.map((cell) => cell || null) }];
    }
    const style = options.decimal
      ? styles.find(({ mark }) => mark === options.decimal)
      : chooseStyle(one, marks, grid.usualMark);
    if (!style) throw refusal(grid.placeOf(rows[marked], column), ...styleFault(name, one, options.decimal));
    if (odd >= 0) {
      const message = `"${cells[odd]}" in the column "${name}" is not a number, and stays text`;
      problems.warn(grid.placeOf(rows[odd], column), message);
    }
    return [{ name, units, values: valuesOf(one, style) }];
  });
  return tableOf(columns);
}
