/** What the cells of a column say of its type, where no format does. */

import { COMMA, fits, isGap } from "../text/mod.ts";
import { typeOfCell } from "./c_format.ts";
import type { Dtype } from "./datum.ts";

/** Empty, or a word such as NA. A dash is text, as it is to pandas. */
export const isMissing = (cell: string): boolean => cell === "" || isGap(cell) && /\w/.test(cell);

export const isWord = (cell: string, delimiter: string | undefined): boolean =>
  typeOfCell(withPoint(cell, delimiter)) === "bytes" && !isMissing(cell);

const WIDENING: readonly Dtype[] = ["int64", "float64", "complex128", "bytes"];

/** Semicolons part the cells where commas are taken by the numbers. */
export const withPoint = (cell: string, delimiter: string | undefined): string =>
  delimiter === ";" && fits(cell, COMMA) ? cell.replace(",", ".") : cell;

/** For each column, the narrowest type that holds all its cells. One with both decimal marks, or only words such as NA, is text. */
export function inferTypes(rows: Iterable<readonly string[]>, count: number, delimiter?: string): Dtype[] {
  const columns = Array.from(
    { length: count },
    () => ({ rank: 0, hasPoint: false, hasComma: false, hasGap: false, hasValue: false }),
  );
  for (const cells of rows) {
    cells.forEach((cell, at) => {
      const column = columns[at];
      const dtype = typeOfCell(withPoint(cell, delimiter));
      const isAbsent = dtype === "bytes" && isMissing(cell);
      column.rank = Math.max(column.rank, WIDENING.indexOf(isAbsent ? "float64" : dtype));
      column.hasGap ||= isAbsent && cell !== "";
      column.hasValue ||= !isAbsent;
      column.hasPoint ||= cell.includes(".");
      column.hasComma ||= cell.includes(",");
    });
  }
  return columns.map(({ rank, hasPoint, hasComma, hasGap, hasValue }) =>
    hasPoint && hasComma || hasGap && !hasValue ? "bytes" : WIDENING[rank]
  );
}
