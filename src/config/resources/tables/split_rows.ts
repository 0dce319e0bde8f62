import { splitQuoted } from "../../../storage/mod.ts";
import { commentMark, MOST_COLUMNS } from "./grid.ts";

/** As a delimiter: any run of spaces and tabs. */
export const BLANKS = " ";
/** Stands in no text, so a line is one cell. */
export const NONE = "\0";

const splitPlain = (line: string, delimiter: string): string[] =>
  delimiter === BLANKS ? line.trim().split(/[ \t]+/, MOST_COLUMNS + 1) : line.split(delimiter, MOST_COLUMNS + 1);

/** Calls `take` with each row, until it returns false. Gives the line of a quote that is never closed. */
export function eachRow(
  text: string,
  delimiter: string,
  skip: number,
  take: (cells: string[], line: number, comment?: string) => boolean | void,
): number | undefined {
  for (let start = 0, line = 1; start < text.length; line++) {
    let end = text.indexOf("\n", start);
    if (end < 0) end = text.length;
    if (line > skip) {
      const content = text.slice(start, end);
      const mark = commentMark(content);
      const row = mark || !content.includes('"')
        ? { cells: splitPlain(mark ? content.slice(mark.length) : content, delimiter), end }
        : splitQuoted(text, start, delimiter, MOST_COLUMNS);
      if (!row) return line;
      if (take(row.cells, line, mark) === false) return undefined;
      if (row.end > end) line += text.slice(start, row.end).split("\n").length - 1;
      end = row.end;
    }
    start = end + 1;
  }
}
