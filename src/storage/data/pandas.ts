/** Tables as pandas writes them: the first line holds the names, and a cell may be quoted. */

import { floatText } from "../../spec/mod.ts";
import { findDelimiter, LineError, readWholeText, splitQuoted } from "../text/mod.ts";
import { readCell, writeFormatted } from "./c_format.ts";
import { inferTypes, isMissing, withPoint } from "./column_types.ts";
import { type Datum, isComplex, isInteger, isText, NdArray, Scalar, textOf, unitsIn } from "./datum.ts";
import { namedFields } from "./fields.ts";
import type { FileOptions, FileType } from "./file_type.ts";
import { appending, type Heading, headingOf, rowsUnder } from "./heading.ts";
import { jsonText, shortest } from "./json.ts";

function* recordsIn(text: string, delimiter: string, comment: string): Generator<[cells: string[], line: number]> {
  for (let start = 0, line = 1; start < text.length;) {
    const row = text.startsWith(comment, start)
      ? { cells: [], end: (text.indexOf("\n", start) + 1 || text.length + 1) - 1 }
      : splitQuoted(text, start, delimiter);
    if (!row) throw new LineError(line, "a quote is never closed");
    if (row.cells.some(Boolean)) yield [row.cells.map((cell) => cell.trimEnd()), line];
    line += text.slice(start, row.end).split("\n").length;
    start = row.end + 1;
  }
}

function writeCell(item: Datum, delimiter: string): string {
  if (typeof item === "boolean") return item ? "True" : "False";
  if (item instanceof Scalar && isComplex(item.dtype)) return writeFormatted([item], "(%.17g%+.17gj)");
  const value = item instanceof Scalar && !isInteger(item.dtype) ? shortest(item) : item;
  if (typeof value === "number") return Number.isNaN(value) ? "" : floatText(value);
  const text = isText(value) ? textOf(value) : jsonText(value);
  return text.includes(delimiter) || /["\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** A column of cells, as the narrowest type that holds them all. */
export function columnFrom(cells: readonly string[], asBytes = false, delimiter?: string): NdArray {
  if (cells.length > 0 && cells.every((cell) => /^(true|false)$/i.test(cell))) {
    return NdArray.of(cells.map((cell) => /^t/i.test(cell)));
  }
  const filled = cells.map((cell) => isMissing(cell) ? "" : cell);
  const [dtype] = inferTypes(filled.values().map((cell) => [cell]), 1, delimiter);
  if (dtype === "bytes") return NdArray.of(cells, asBytes ? "bytes" : "str");
  return NdArray.of(filled.map((cell) => readCell(withPoint(cell, delimiter), { dtype, letter: "" }) ?? NaN), dtype);
}

/** A tab, unless the file has none and was saved with commas or semicolons between its names. */
function delimiterIn(text: string): string {
  const found = text.includes("\t") ? "\t" : findDelimiter(text, 0);
  return /[,;]/.test(found) && /^[^#\n].*/m.exec(text)?.[0].includes(found) ? found : "\t";
}

function openTable(
  text: string,
  { delimiter: given, newline = "\n", comment = "# ", no_header }: FileOptions,
): { delimiter: string; records: ReturnType<typeof recordsIn> } {
  const delimiter = given ?? (no_header ? "\t" : delimiterIn(text));
  return { delimiter, records: recordsIn(newline.trim() ? text.replaceAll(newline, "\n") : text, delimiter, comment) };
}

export const pandas: FileType = {
  *read(path, options) {
    const { no_header, str_as_bytes } = options;
    const { delimiter, records: [...records] } = openTable(readWholeText(path), options);
    if (records.length === 0) return;
    const [first] = records[0];
    const rows = records.slice(no_header ? 0 : 1).map(([cells, line]) => {
      if (cells.length <= first.length) return cells;
      throw new LineError(line, `this row has ${cells.length} cells, but the table has ${first.length} columns`);
    });
    const value = first.map((_, at) => columnFrom(rows.map((cells) => cells[at] ?? ""), str_as_bytes, delimiter));
    yield { value, names: no_header ? undefined : first, form: "pandas" };
  },
  stream(options, existing) {
    const { newline = "\n", no_header } = options;
    const { delimiter, records } = openTable(existing === undefined ? "" : readWholeText(existing), options);
    const [[names] = []] = records;
    const line = (cells: Datum[]): string => cells.map((cell) => writeCell(cell, delimiter)).join(delimiter) + newline;
    let heading: Heading | undefined;
    let needsHeader = !names && !no_header;
    return appending(existing, newline, (message) => {
      const header = needsHeader ? line([...namedFields(message).keys()]) : "";
      needsHeader = false;
      if (!heading) {
        // The file has no place for units, so they are those of the first row sent, once it is in the file's order.
        const own = names ? { count: names.length, names: no_header ? undefined : names } : headingOf(message);
        const [row] = own ? rowsUnder(own, message) : [];
        heading = row && { ...own!, units: row.map(unitsIn) };
      }
      return header + Array.from(heading ? rowsUnder(heading, message) : [], line).join("");
    });
  },
};
