import { type Problems, type TableColumn, tableOf, z } from "../../../spec/mod.ts";
import { refusal } from "../loader.ts";
import { findHead, type HeadOptions } from "./find_head.ts";
import type { Grid, GridRow } from "./grid.ts";
import {
  COMMA,
  fits,
  GROUPED_COMMA,
  GROUPED_POINT,
  isGap,
  isNumber,
  type NumberStyle,
  POINT,
  toNumber,
} from "./numbers.ts";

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

/** As a number it would lose its zeros, or its last digits. */
const IDENTIFIER = /^(0\d+|\d{17,})$/;

/** A column's cells, and what they tell of how its numbers are written. */
interface Survey {
  readonly cells: readonly string[];
  /** Those that all of its numbers fit; undefined for a column of text. */
  readonly styles?: readonly NumberStyle[];
  /** The first row whose number has a mark in it, or -1. */
  readonly marked: number;
  /** The first row with neither a number nor a gap, or -1. */
  readonly odd: number;
}

function survey(cells: readonly string[]): Survey {
  let styles = [POINT, COMMA, GROUPED_POINT, GROUPED_COMMA];
  let [numbers, words, identifiers, marked, odd] = [0, 0, 0, -1, -1];
  for (let row = 0; row < cells.length; row++) {
    const cell = cells[row];
    const fitsFirst = styles.length > 0 && fits(cell, styles[0]);
    if (!fitsFirst && isGap(cell)) continue;
    if (!fitsFirst && !isNumber(cell)) {
      if (words++ === 0) odd = row;
      continue;
    }
    numbers++;
    if (marked < 0 && /[.,]/.test(cell)) marked = row;
    if (marked < 0 && IDENTIFIER.test(cell)) identifiers++;
    // A grouped style takes all that its plain one does, so those two need no further test.
    const isSettled = fitsFirst && styles.every(({ mark }) => mark === styles[0].mark);
    if (!isSettled && (marked >= 0 || !fitsFirst)) styles = styles.filter((style) => fits(cell, style));
  }
  const isText = numbers < words || numbers === 0 || identifiers > 0 && marked < 0;
  return { cells, styles: isText ? undefined : styles, marked, odd };
}

/** The mark of a column that can be read in one way only. */
function sureMark({ styles = [], marked }: Survey): string | undefined {
  return marked >= 0 && styles.every(({ mark }) => mark === styles[0].mark) ? styles[0]?.mark : undefined;
}

/** Undefined where the numbers can be read in two ways, or in none. */
function chooseStyle(column: Survey, others: ReadonlySet<unknown>, usual?: string): NumberStyle | undefined {
  const styles = column.styles!;
  if (column.marked < 0 || sureMark(column)) return styles[0];
  // 1.234 is a thousand only to those who write 1,5 elsewhere; 1,234 is nothing by itself.
  if (styles[0] === POINT) return others.has(",") && !others.has(".") ? undefined : POINT;
  const mark = others.has(",") === others.has(".") ? usual : others.has(",") ? "," : ".";
  return styles.find((style) => style.mark === mark);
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
  const body = rows.slice(start);
  const first = body.find(({ comment }) => !comment);
  const keepsMarks = !byBlanks && first && first.cells[0] !== "" && !isNumber(first.cells[0]);
  return body.flatMap((row) => {
    // Files that were joined repeat their header.
    if (!row.comment) {
      return row.cells[0] === names?.[0] && row.cells.length > 1 && row.cells.join() === names.join() ? [] : row;
    }
    const isValue = keepsMarks && row.cells.length === first.cells.length && !/ $/.test(row.comment) &&
      row.cells.length > 1;
    return isValue ? { ...row, cells: row.cells.with(0, row.comment.trim() + row.cells[0]) } : [];
  });
}

/** The cells as a list of row objects, with numbers where a column holds numbers. */
export function tableFrom(grid: Grid, options: Options, problems: Problems): unknown[] {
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
    if (!style) {
      const isMixed = styles.length === 0;
      const fault = isMixed
        ? "has both decimal points and decimal commas"
        : options.decimal
        ? `has numbers whose decimal mark is not "${options.decimal}"`
        : `has ${cells[marked]}, whose mark may be a decimal one or part the thousands`;
      const hint = isMixed
        ? 'Write them in one way, or keep them with the option "text".'
        : 'Give the option decimal: "," or decimal: ".".';
      throw refusal(grid.placeOf(rows[marked], column), `the column "${name}" ${fault}`, hint);
    }
    if (odd >= 0) {
      problems.warn(
        grid.placeOf(rows[odd], column),
        `"${cells[odd]}" in the column "${name}" is not a number, and stays text`,
      );
    }
    const isClean = odd < 0;
    return [{
      name,
      units,
      values: cells.map((cell) =>
        (isClean ? !isGap(cell) : fits(cell, style)) ? toNumber(cell, style) : isGap(cell) ? null : cell
      ),
    }];
  });
  return tableOf(columns);
}
