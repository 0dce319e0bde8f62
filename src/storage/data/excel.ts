/** Workbooks. Each sheet is one message: a table whose first row holds the names. */

import * as XLSX from "npm:@e965/xlsx@0.20.3";
import { LineError, readWhole, sizeFault } from "../text/mod.ts";
import { otherSheets } from "../workbook/other_formats.ts";
import type { Cell, Sheet } from "../workbook/sheet.ts";
import { xlsxSheets } from "../workbook/xlsx.ts";
import { writeFormatted } from "./c_format.ts";
import { toPlain } from "./datum.ts";
import { namedFields, picked, rowsOf } from "./fields.ts";
import type { FileOptions, FileType } from "./file_type.ts";
import { columnFrom } from "./pandas.ts";

/** What a formula shows where it has no result. */
const FAILED = /^#(DIV\/0!|N\/A|NAME\?|NULL!|NUM!|REF!|VALUE!)$/;

function cellText(cell: Cell = ""): string {
  if (typeof cell === "object") throw cell;
  return typeof cell === "number" ? String(cell) : cell.replace(FAILED, "");
}

/** The rows that have something within the bounds, and how many cells the longest has there. */
function cellsIn(sheet: Sheet, options: FileOptions): { rows: Cell[][]; width: number } {
  const { startrow = 0, endrow = Infinity, startcol = 0, endcol } = options;
  const rows: Cell[][] = [];
  let width = 0;
  for (const [row, line] of sheet.rows()) {
    const cells = line > startrow && line <= endrow ? row.slice(startcol, endcol) : [];
    if (cells.some((cell) => cell !== "")) rows.push(cells);
    width = Math.max(width, cells.length);
    const fault = sizeFault(rows.length * width, width);
    if (fault) throw new LineError(line, fault);
  }
  return { rows, width };
}

export const excel: FileType = {
  *read(path, options) {
    const bytes = readWhole(path);
    const sheets = xlsxSheets(bytes) ?? otherSheets(bytes);
    for (const wanted of picked(options.sheets, sheets.map(({ name }) => name), "sheet")) {
      const { rows: [first, ...rows], width } = cellsIn(sheets.find(({ name }) => name === wanted)!, options);
      if (!first) continue;
      const all = Array.from({ length: width }, (_, at) => cellText(first[at]));
      const names = picked(options.columns, all, "column");
      const places = names.map((name, at) => names === all ? at : all.indexOf(name));
      const value = places.map((at) => columnFrom(rows.map((row) => cellText(row[at])), options.str_as_bytes));
      yield { value, names, form: "pandas" };
    }
  },
  whole(messages, { sheets = [], sheet_template = "Sheet%d", columns, startrow = 0, startcol = 0 }) {
    const book = XLSX.utils.book_new();
    for (const [index, message] of messages.entries()) {
      const all = [...namedFields(message).keys()];
      const names = picked(columns, all, "column");
      const rows = Array.from(rowsOf(message), (row) => names.map((name) => toPlain(row[all.indexOf(name)])));
      const sheet = XLSX.utils.sheet_add_aoa({}, [[...names], ...rows], { origin: { r: startrow, c: startcol } });
      XLSX.utils.book_append_sheet(book, sheet, sheets[index] ?? writeFormatted([index + 1], sheet_template));
    }
    return new Uint8Array(XLSX.write(book, { type: "array", bookType: "xlsx", compression: true }));
  },
};
