import type { Problems } from "../../../spec/mod.ts";
import type { Grid, GridRow } from "./grid.ts";

const MOST_TITLE_LINES = 20;

/** A label, a number of its own or a sentence, none of which is likely to name a column. */
const isRemark = (cell: string): boolean => /: |:$|^\d+$|\b(19|20)\d\d\b|( \S+){4}/.test(cell);

const USUAL_NAME =
  /^(id|name|label|key|value|type|kind|category|class|group|status|description|comments?|notes?|units?)$/i;
const usualNames = ({ cells }: GridRow): number => cells.filter((cell) => USUAL_NAME.test(cell)).length;

/**
 * The index of the header of a table of text alone: the first row as wide as the rest. A title with the delimiter in it
 * is as wide, and only its layout and its words tell it from a header, so any doubt draws a warning.
 */
export function textHeader(grid: Grid, width: number, problems: Problems): number {
  const rows = grid.rows.values().filter(({ cells, comment }) => !comment && cells.length >= width)
    .take(MOST_TITLE_LINES + 2).toArray();
  if (width < 2 || rows.length < 2) return grid.rows.indexOf(rows[0]);
  const textOf = (row: GridRow): string => grid.placeOf(row).text!.replace(/"[^"]*"/g, "");
  // A sentence has a blank after its comma, where a program writes none.
  const isSpaced = (row: GridRow): boolean =>
    /[,;] /.test(textOf(row)) && !row.cells.some((cell) => /[,;] /.test(cell));
  const isSentence = (row: GridRow): boolean => isSpaced(row) && row.cells.some((cell) => /[ \d]/.test(cell));
  const titles = isSpaced(rows.at(-1)!) ? 0 : rows.findIndex((row) => !isSentence(row));
  if (titles > 0 && rows[titles + 1]) {
    const hint = `"skip: ${rows[titles].line - 1}" keeps it so. If it holds the names, give the option "header: true".`;
    problems.warn(grid.placeOf(rows[titles - 1]), "this line was taken for a title", hint);
    return grid.rows.indexOf(rows[titles]);
  }

  const [first, second, third] = rows;
  const isApart = second.line > first.line + 1 && third?.line === second.line + 1 &&
    !first.cells.some((cell) => cell.includes("\n"));
  const isWider = rows.slice(1).every((row) => row.cells.length < first.cells.length && !/[,;|\t]$/.test(textOf(row)));
  const isAboveNames = usualNames(second) > usualNames(first);
  if (
    third && (isApart || isWider || isAboveNames || isSpaced(first) && !isSpaced(second) || first.cells.some(isRemark))
  ) {
    const hint = `If it is a title, give the option "skip: ${second.line - 1}"; "header: true" keeps it as it is.`;
    problems.warn(grid.placeOf(first), "this line was taken for the header", hint);
  }
  return grid.rows.indexOf(first);
}
