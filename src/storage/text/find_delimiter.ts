import { isGap, isNumber, rowsWithNumbers } from "./numbers.ts";
import { BLANKS, eachRow, NONE } from "./split_rows.ts";

const SAMPLE_ROWS = 2000;

/** How well a delimiter explains the first rows of a text. */
interface Fit {
  readonly delimiter: string;
  readonly rows: readonly string[][];
  /** Rows that it splits into nothing but numbers. */
  readonly clean: number;
  /** Rows that it splits into cells of which some are numbers. */
  readonly numeric: number;
  /** Rows of the usual width, the header among them. */
  readonly even: number;
}

function fitOf(delimiter: string, text: string, skip: number): Fit {
  const rows: string[][] = [];
  const unclosed = eachRow(text, delimiter, skip, (written, _, comment) => {
    const cells = written.map((cell) => cell.trim());
    return comment !== undefined || !cells.some(Boolean) || rows.push(cells) < SAMPLE_ROWS;
  });
  if (unclosed) return fitOf(delimiter, text.replaceAll('"', ""), skip);
  const isSplit = ({ length }: string[]): boolean => length > 1 || delimiter === NONE;
  const split = rows.filter(isSplit);
  const numeric = rowsWithNumbers(rows, (cells) => cells).filter(isSplit);
  const clean = numeric.filter((cells) => cells.every((cell) => isNumber(cell) || isGap(cell)));
  // Lines of words above the table must not outvote its rows.
  const widths = Map.groupBy(numeric.length > 0 ? numeric : split, ({ length }) => length);
  const width = [...widths].sort(([, a], [, b]) => b.length - a.length)[0]?.[0];
  const even = split.filter(({ length }) => length === width);
  return { delimiter, rows, clean: clean.length, numeric: numeric.length, even: even.length };
}

const isSubstantial = ({ rows, numeric, even }: Fit): boolean => even > 0 && (numeric > 0 || 2 * even >= rows.length);

export function findDelimiter(text: string, skip: number): string {
  const [blanks, none, ...marks] = [BLANKS, NONE, "\t", ";", ",", "|"].map((one) => fitOf(one, text, skip));
  // Among equals the earlier wins, since a comma is also a decimal mark.
  const [best] = marks.filter(isSubstantial).sort((a, b) =>
    b.clean - a.clean || b.numeric - a.numeric || b.even - a.even
  );
  const clean = best?.clean ?? 0;
  // One name over 1,5 and 2,5 heads one column, and two names head two.
  const above = none.rows[none.rows.findIndex(([cell]) => isNumber(cell)) - 1]?.[0];
  const hasTwoNames = clean > 0 && above?.includes(best.delimiter);
  const isOneColumn = none.clean > Math.max(clean, blanks.clean) || none.clean > 0 && none.clean === clean && above;
  if (isOneColumn && !hasTwoNames) return NONE;
  if (blanks.clean > clean) return BLANKS;
  const isPadding = blanks.rows.at(-1)?.some((cell) => /[,;|]$/.test(cell));
  if (blanks.clean < clean || blanks.numeric === 0 || isPadding) return best?.delimiter ?? NONE;
  if (best) return blanks.numeric >= best.numeric && blanks.even > best.even ? BLANKS : best.delimiter;
  // "Sample 1" and "Sample 2" under one name are one column too.
  return blanks.rows[0].length === 1 && blanks.even === blanks.rows.length - 1 && blanks.even === blanks.numeric
    ? NONE
    : BLANKS;
}
