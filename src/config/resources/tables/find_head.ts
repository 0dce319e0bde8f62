import type { Problems } from "../../../spec/mod.ts";
import { refusal } from "../loader.ts";
import type { Grid, GridRow } from "./grid.ts";
import { isGap, isNumber } from "./numbers.ts";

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

const PREFIXED =
  "[afpnuµμmcdhkMGT]?(m|g|s|A|K|mol|Hz|N|Pa|J|W|C|V|F|Ω|[Oo]hms?|S|T|H|eV|[lL]|bar|rad|sr|cal|Gy|Sv|Torr|deg|B)";
const WORDS =
  "[%°Å℃‰1-]|° ?[CF]|deg(rees?)?[ _]?[CFK]?|min|h|hrs?|d|sec|(second|minute|hour|day|count|photon|pixel|volt|" +
  "amp|ampere|kelvin|micron|angstrom|(milli)?met(er|re)|step|unit)s?|[Cc]elsius|cts?|cps|ph|px|a\\.? ?u\\.?|arb\\.?|pp[mb]|" +
  "atm|psi|rpm|dBm?|sccm|ADU|wt|vol|none|n/a";
const FACTOR = `(${PREFIXED}|${WORDS})(\\^?[-⁻]?[\\d¹²³])?`;
const UNIT = new RegExp(`^(\\[.*\\]|\\(.*\\)|(in )?${FACTOR}([ /*·.]{0,3}(?<=[ /*·.])${FACTOR}|%){0,5})$`);

function looksLikeUnits({ cells }: GridRow, above: GridRow): boolean {
  const filled = cells.filter(Boolean);
  const known = filled.filter((cell) => UNIT.test(cell));
  if (filled.length > above.cells.length || known.length === 0) return false;
  // T and K, or A and B, are as likely to be names; then the row above must be as full as a header.
  const isBelowHeader = cells.every((cell, column) => cell === "" || above.cells[column]) &&
    (cells.length > 1 || !/ /.test(above.cells[0]));
  return isBelowHeader &&
    (2 * known.length > filled.length || 2 * known.length === filled.length && known.some((cell) => cell.length > 1));
}

const isRule = (cells: readonly string[]): boolean => cells.every((cell) => /^([-=_*+]{3,})?$/.test(cell));

/** Words as names: a unit in brackets, or after a slash, belongs to the word before it. */
function joinWords(cells: readonly string[]): string[] {
  return cells.join(" ").match(/\S+(?: \([^)]*\)| \[[^\]]*\]| \/ \S+)?/g)!;
}

/** The columns that mostly hold numbers, and the usual width, judged by the later rows. */
function shapeOf(rows: readonly GridRow[]): { numeric: number[]; width: number } {
  const sample = rows.slice(0, SAMPLE_ROWS).filter(({ comment }) => !comment);
  const withNumbers = sample.filter(({ cells }) => cells.some(isNumber));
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

/** In a table of text alone, the header is the first row as wide as the rest. */
function headOfText(rows: readonly GridRow[], width: number): Head {
  const index = rows.findIndex(({ cells, comment }) => !comment && cells.length >= width);
  return { names: rows[index]?.cells ?? [], start: index < 0 ? rows.length : index + 1 };
}

function firstValues(rows: readonly GridRow[], numeric: readonly number[], width: number): number {
  const startsWithNumber = ({ cells, comment }: GridRow): boolean =>
    !comment && isNumber(numeric.map((column) => cells[column] ?? "").find((cell) => !isGap(cell)) ?? "");
  const isWords = ({ cells }: GridRow): boolean => cells.length >= width && !cells.some(isNumber);
  // A line such as "5 scans" or "2024" may stand above the header.
  const isValues = (row: GridRow, index: number): boolean =>
    startsWithNumber(row) && (row.cells.length === width && numeric.every((column) => isNumber(row.cells[column])) ||
      !rows.slice(index + 1, index + 4).some((later) => !later.comment && isWords(later)));
  let start = Math.max(0, rows.findIndex(isValues));
  // Rows under the header whose numbers are all missing, or whose first is mistyped, are values too.
  const isFlawed = ({ cells, comment }: GridRow): boolean =>
    !comment && cells.length > 1 && !isRule(cells) &&
    (cells.some(isNumber) ||
      numeric.every((column) => isGap(cells[column] ?? "")) && cells.some((cell) => !UNIT.test(cell)));
  let above = start;
  while (above > 0 && isFlawed(rows[above - 1]) && rows[above - 1].cells.length <= width) above--;
  if (above > 0 && isWords(rows[above - 1]) && rows[above].line === rows[above - 1].line + 1) start = above;
  // A pure number has the unit 1.
  const hasWord = numeric.some((column) =>
    !isNumber(rows[start].cells[column] ?? "") && !isGap(rows[start].cells[column] ?? "")
  );
  return start > 0 && hasWord && rows[start].cells.every((cell) => cell === "" || UNIT.test(cell)) ? start + 1 : start;
}

/** Tells a title, the names and a row of units from the values below them. */
export function findHead(grid: Grid, { header, units }: HeadOptions, problems: Problems): Head {
  const { rows, byBlanks } = grid;
  const namesIn = ({ cells }: GridRow, width: number): readonly string[] =>
    byBlanks && cells.length > width ? joinWords(cells) : cells;
  const { numeric, width } = shapeOf(rows);
  if (header === false || Array.isArray(header)) return { names: header || undefined, start: 0 };
  if (header === true || numeric.length === 0) {
    const { names, start } = header ? { names: rows[0] && namesIn(rows[0], width), start: 1 } : headOfText(rows, width);
    const hasUnits = rows[start] && (units ?? (numeric.length > 0 && looksLikeUnits(rows[start], rows[start - 1])));
    return hasUnits ? { names, units: rows[start].cells, start: start + 1 } : { names, start };
  }

  const start = firstValues(rows, numeric, width);
  const lines = rows.slice(0, start).filter(({ cells }) => !isRule(cells))
    .map((row) => ({ ...row, cells: namesIn(row, width) }));
  // Comments hold the header only where nothing else does, as numpy writes it.
  const plain = lines.filter(({ comment }) => !comment);
  const isFull = (row?: GridRow): row is GridRow =>
    row !== undefined && (byBlanks ? row.cells.length === width : row.cells.length >= width);
  const candidates = plain.slice(-2).some(isFull) ? plain : lines;
  const [last, before, earlier] = candidates.toReversed();
  if (isFull(before) && (units ?? looksLikeUnits(last, before))) {
    return { names: before.cells, units: last.cells, start };
  }
  if (!isFull(last)) {
    if (plain.length === 0 || plain.at(-1)!.cells.length === 1) return { start };
    const row = plain.at(-1)!;
    throw refusal(
      grid.placeOf(row),
      `this line has ${row.cells.length} cells and the rows below have ${width}, so it cannot name them`,
      'Numbers with a decimal comma need quotes between commas, and names with blanks between blanks. Or pass over it with the option "skip", and name the columns with "header".',
    );
  }
  const isRival = isFull(before) && !earlier && !byBlanks && !before.comment && before.line + 1 === last.line &&
    width > 1;
  if (isRival && units === undefined && before.cells.every(Boolean)) {
    problems.warn(
      grid.placeOf(last),
      "this line was taken for the header, and the one above for a title",
      'If it holds units, give the option "units: true"; "units: false" keeps it as it is.',
    );
  }
  return { names: last.cells, start };
}
