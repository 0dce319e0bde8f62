/** Text as rows of cells. */

const MOST_CELLS = 20_000_000;
const MOST_COLUMNS = 16_384;

/** As a delimiter: any run of spaces and tabs. */
export const BLANKS = " ";
/** Stands in no text, so a line is one cell. */
export const NONE = "\0";

/** Why a table of this size is not held in memory, if it is not. */
export function sizeFault(cells: number, columns: number): string | undefined {
  const limit = cells > MOST_CELLS ? `${MOST_CELLS} cells` : columns > MOST_COLUMNS && `${MOST_COLUMNS} columns`;
  return limit ? `the table is above the limit of ${limit}` : undefined;
}

/** The mark with which a line starts a comment. A `#` or `%` that is a whole cell heads a column, and `#NUM!` is a value. */
export function commentMark(line: string): string | undefined {
  return /^ *(?:#L |#+|%|!|\/\/|```)(?![,;]|N\/A|[A-Z/0]+[!?])/.exec(line)?.[0];
}

/**
 * The cells of the row that starts at `start`, and where it ends; undefined if a quote is never closed. A space as the
 * delimiter stands for any run of blanks. It stops once there are more than `most` cells.
 */
export function splitQuoted(
  text: string,
  start: number,
  delimiter: string,
  most = Infinity,
): { cells: string[]; end: number } | undefined {
  const cells: string[] = [];
  const isBlank = (at: number): boolean => text[at] === " " || text[at] === "\t" && delimiter !== "\t";
  const ends = (at: number): boolean =>
    at >= text.length || text[at] === "\n" || (delimiter === " " ? isBlank(at) : text.startsWith(delimiter, at));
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
    if (at >= text.length || text[at] === "\n" || cells.length > most) return { cells, end: at };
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
        : splitQuoted(text, start, delimiter, MOST_COLUMNS);
      if (!row) return line;
      if (take(row.cells, line, mark) === false) return undefined;
      if (row.end > end) line += text.slice(start, row.end).split("\n").length - 1;
      end = row.end;
    }
    start = end + 1;
  }
}
