import { type Problems, refusal } from "../../../spec/mod.ts";
import { isGap, isNumber, rowsWithNumbers } from "../../../storage/mod.ts";
import type { Grid, GridRow } from "./grid.ts";
import { textHeader } from "./text_header.ts";
import { areUnitsOf, looksLikeUnit, mayBeNames } from "./units_row.ts";

const SAMPLE_ROWS = 2000;

export interface HeadOptions {
  /** Whether the first row names the columns; or the names, for a table without. */
  readonly header?: boolean | readonly string[];
  /** Whether the row under the names holds units. */
  readonly units?: boolean;
}

export interface Head {
  readonly names?: readonly string[];
  readonly units?: readonly string[];
  /** The index of the first row of values. */
  readonly start: number;
}

const isRule = (cells: readonly string[]): boolean => cells.every((cell) => /^([-=_*+]{3,})?$/.test(cell));

/**
 * A line with more words than there are columns, as names. Two blanks may part them, as in SPEC's files. Or else a unit
 * in brackets, or after a slash, belongs to the word before it.
 */
function asNames(grid: Grid, row: GridRow, width: number): GridRow {
  if (!grid.byBlanks || row.cells.length <= width) return row;
  const spaced = grid.placeOf(row).text!.slice(row.comment?.length).trim().split(/\s{2,}|\t/);
  if (width > 1 && spaced.length === width) return { ...row, cells: spaced.map((name) => name.replaceAll('"', "")) };
  return { ...row, cells: row.cells.join(" ").match(/\S+(?: \([^)]*\)| \[[^\]]*\]| \/ \S+)?/g)! };
}

/** The columns that mostly hold numbers, and the usual width, judged by the later rows. */
function shapeOf(rows: readonly GridRow[]): { numeric: number[]; width: number } {
  const sample = rows.slice(0, SAMPLE_ROWS).filter(({ comment }) => !comment);
  const withNumbers = rowsWithNumbers(sample, ({ cells }) => cells);
  const voters = withNumbers.length > 0 ? withNumbers : sample;
  const late = voters.slice(voters.length >> 1);
  const [alike] = [...Map.groupBy(late, ({ cells }) => cells.length).values()]
    .sort((a, b) => b.length - a.length || b[0].cells.length - a[0].cells.length);
  const width = alike?.[0].cells.length ?? 0;
  // A stray number does not make a table of text one of numbers.
  const below = sample.slice(sample.indexOf(late[0])).filter(({ cells }) => cells.length >= width);
  const isStray = 4 * withNumbers.length < sample.filter(({ cells }) => cells.length === width).length - 2;
  const numeric = Array.from({ length: isStray ? 0 : width }, (_, column) => column).filter((column) => {
    const filled = below.map(({ cells }) => cells[column]).filter((cell) => !isGap(cell));
    return filled.length > 0 && 2 * filled.filter(isNumber).length >= filled.length;
  });
  return { numeric, width };
}

/** The index of the first row of values, in a table with these columns of numbers. */
function firstValues(rows: readonly GridRow[], numeric: readonly number[], width: number): number {
  /** What the row has in those columns, but for gaps. */
  const entries = ({ cells }: GridRow): string[] => numeric.map((at) => cells[at] ?? "").filter((cell) => !isGap(cell));
  const isWords = ({ cells, comment }: GridRow): boolean => !comment && cells.length >= width && !cells.some(isNumber);
  // A pure number has the unit 1, or a dash.
  const isUnits = (row: GridRow): boolean =>
    row.cells.filter(Boolean).every(looksLikeUnit) && (entries(row).length === 0 || !entries(row).every(isNumber));
  const isValues = (row: GridRow, index: number): boolean => {
    if (row.comment || !isNumber(entries(row)[0] ?? "") || isUnits(row)) return false;
    const isWhole = row.cells.length === width && entries(row).filter(isNumber).length === numeric.length;
    // A line such as "2024" may stand above the header.
    return isWhole || !rows.slice(index + 1, index + 4).some(isWords);
  };
  const start = Math.max(0, rows.findIndex(isValues));
  // Rows right under the header whose numbers are missing or mistyped are values too.
  const isFlawed = (row: GridRow): boolean =>
    !row.comment && !isRule(row.cells) && !isUnits(row) && row.cells.length <= width &&
    (entries(row).length === 0 ||
      row.cells.some((cell) => isNumber(cell) || /\p{Nd}[.,．]\p{Nd}|^#.*[!?]$/u.test(cell)));
  let above = start;
  while (above > 0 && isFlawed(rows[above - 1])) above--;
  const head = rows[above - 1];
  return head && (isWords(head) || isUnits(head)) && rows[above].line === head.line + 1 ? above : start;
}

/** Where the header is known to be the row at `index`. */
function headAt(grid: Grid, index: number, width: number, units: boolean | undefined): Head {
  const { rows } = grid;
  if (!rows[index]) return { names: [], start: rows.length };
  const names = asNames(grid, rows[index], width).cells;
  const next = rows[index + 1]?.cells;
  const hasUnits = next && (units ?? (areUnitsOf(names, next) && !next.every(isNumber)));
  return hasUnits ? { names, units: next, start: index + 2 } : { names, start: index + 1 };
}

/** Tells a title, the names and a row of units from the values below them. */
export function findHead(grid: Grid, { header, units }: HeadOptions, problems: Problems): Head {
  const { rows, byBlanks } = grid;
  if (header === false || Array.isArray(header)) return { names: header || undefined, start: 0 };
  const { numeric, width } = shapeOf(rows);
  if (header) return headAt(grid, 0, width, units);
  if (numeric.length === 0) return headAt(grid, textHeader(grid, width, problems), width, units ?? false);

  const start = firstValues(rows, numeric, width);
  const lines = rows.slice(0, start).filter(({ cells }) => !isRule(cells));
  const lastThree = (rows: GridRow[]): GridRow[] => rows.slice(-3).map((row) => asNames(grid, row, width));
  const isFull = (row?: GridRow): boolean =>
    row !== undefined && (byBlanks ? row.cells.length === width : row.cells.length >= width);
  // Comments hold the header only where nothing else does, as numpy writes it.
  const plain = lastThree(lines.filter(({ comment }) => !comment));
  const [last, before, earlier] = (plain.slice(-2).some(isFull) ? plain : lastThree(lines)).toReversed();
  if (isFull(before) && (units ?? areUnitsOf(before.cells, last.cells))) {
    if (units === undefined && mayBeNames(before.cells, last.cells)) {
      const hint = 'If it holds the names, give the option "units: false"; "units: true" keeps it as it is.';
      problems.warn(grid.placeOf(last), "this line was taken for units, and the one above for the header", hint);
    }
    return { names: before.cells, units: last.cells, start };
  }
  if (isFull(last)) {
    // Between blanks any title has cells, so one that reads like a sentence is no rival.
    const hasRival = isFull(before) && !isFull(earlier) && !before.comment && before.line + 1 === last.line &&
      !(byBlanks && /^\p{Lu}\p{Ll}* [\p{Ll}\d]/u.test(before.cells.join(" ")));
    if (hasRival && width > 1 && units === undefined && before.cells.every(Boolean)) {
      const hint = 'If it holds units, give the option "units: true"; "units: false" keeps it as it is.';
      problems.warn(grid.placeOf(last), "this line was taken for the header, and the one above for a title", hint);
    }
    return { names: last.cells, start };
  }
  const row = plain.at(-1);
  if (!row || row.cells.length === 1 && !isFull(plain.at(-2))) return { start };
  const hint = isFull(plain.at(-2))
    ? 'If it holds units, give the option "units: true".'
    : "Numbers with a decimal comma need quotes between commas, and names with blanks between blanks. " +
      'Or pass over it with the option "skip", and name the columns with "header".';
  throw refusal(
    grid.placeOf(row),
    `this line has ${row.cells.length} cells and the rows below have ${width}, so it cannot name them`,
    hint,
  );
}
