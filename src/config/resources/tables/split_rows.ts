import { commentMark, MOST_COLUMNS } from "./grid.ts";

/** As a delimiter: any run of spaces and tabs. */
export const BLANKS = " ";
/** Stands in no text, so a line is one cell. */
export const NONE = "\0";

/** The cells of the row that starts at `start`, and where it ends; undefined if a quote is never closed. */
function splitQuoted(text: string, start: number, delimiter: string): { cells: string[]; end: number } | undefined {
  const cells: string[] = [];
  const isBlank = (at: number): boolean => text[at] === " " || text[at] === "\t" && delimiter !== "\t";
  const ends = (at: number): boolean =>
    at >= text.length || text[at] === "\n" || (delimiter === BLANKS ? isBlank(at) : text.startsWith(delimiter, at));
  for (let at = start;; at += delimiter.length) {
    while (isBlank(at)) at++;
    let cell = "";
    for (let opened = text[at] === '"'; opened; opened = text[at] === '"') {
      const close = text.indexOf('"', at + 1);
      if (close < 0) return undefined;
      // Two quotes in a row close the text and open it again, and stand for one.
      cell += text.slice(at + 1, close + Number(text[close + 1] === '"'));
      at = close + 1;
    }
    const from = at;
    while (!ends(at)) at++;
    cells.push(cell + text.slice(from, at));
    if (at >= text.length || text[at] === "\n" || cells.length > MOST_COLUMNS) return { cells, end: at };
  }
}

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
        : splitQuoted(text, start, delimiter);
      if (!row) return line;
      if (take(row.cells, line, mark) === false) return undefined;
      if (row.end > end) line += text.slice(start, row.end).split("\n").length - 1;
      end = row.end;
    }
    start = end + 1;
  }
}
