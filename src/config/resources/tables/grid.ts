import { type Place, refusal } from "../../../spec/mod.ts";
import { sizeFault } from "../../../storage/mod.ts";

/** A line of a table, or a row of a sheet, that is not blank. */
export interface GridRow {
  /** Trimmed, and without the empty ones at the end. */
  readonly cells: readonly string[];
  readonly line: number;
  /** It starts with a comment mark, which its cells leave out. */
  readonly comment?: string;
}

/** Cells of text, before it is known which are names, units or values. */
export class Grid {
  readonly rows: GridRow[] = [];
  /** The cells were parted by blanks, which also part the words of a name. */
  byBlanks = false;
  /** What a number such as 1,234 means where nothing else tells. */
  usualMark?: "." | ",";
  readonly file: string;
  readonly #text?: string;
  #cells = 0;

  constructor(file: string, text?: string) {
    this.file = file;
    this.#text = text;
  }

  add(cells: string[], line: number, comment?: string): void {
    this.checkSize(this.#cells, comment ? 0 : cells.length, line);
    for (let at = 0; at < cells.length; at++) cells[at] = cells[at].trim();
    while (cells.at(-1) === "") cells.pop();
    this.#cells += cells.length;
    if (cells.length > 0) this.rows.push({ cells, line, comment });
  }

  checkSize(cells: number, columns: number, line?: number): void {
    const fault = sizeFault(cells, columns);
    if (fault) throw refusal({ file: this.file, line }, fault);
  }

  placeOf({ line, cells }: GridRow, column = 0): Place {
    const text = this.#text?.split("\n", line).at(-1);
    const offset = text && cells[column] ? text.indexOf(cells[column]) : column;
    return { file: this.file, line, column: Math.max(0, offset) + 1, text: text ?? cells.join(" | ") };
  }
}
