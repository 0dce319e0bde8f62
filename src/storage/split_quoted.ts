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
