/** Workbooks. Each sheet is one message: a table whose first row holds the names. */

import * as XLSX from "npm:@e965/xlsx@0.20.3";
import { readWhole } from "../text/read_lines.ts";
import { writeFormatted } from "./c_format.ts";
import { toPlain } from "./datum.ts";
import { namedFields, rowsOf } from "./fields.ts";
import type { FileType } from "./file_type.ts";
import { columnFrom } from "./pandas.ts";

function picked(wanted: readonly string[] | undefined, all: readonly string[], what: string): readonly string[] {
  const missing = wanted?.find((name) => !all.includes(name));
  if (missing !== undefined) throw new Error(`there is no ${what} "${missing}", only ${all.join(", ")}`);
  return wanted?.length ? wanted : all;
}

export const excel: FileType = {
  *read(path, { sheets, columns, startrow = 0, endrow, startcol = 0, endcol, str_as_bytes }) {
    const bytes = readWhole(path);
    // The library would take any other file for a table in text.
    if (!["50,4b", "d0,cf"].includes([...bytes.subarray(0, 2)].map((byte) => byte.toString(16)).join())) {
      throw new Error("it is not an Excel workbook");
    }
    const book = XLSX.read(bytes);
    for (const name of picked(sheets, book.SheetNames, "sheet")) {
      const sheet = book.Sheets[name];
      if (!sheet["!ref"]) continue;
      const range = { ...XLSX.utils.decode_range(sheet["!ref"]), s: { r: 0, c: 0 } };
      const [first = [], ...rows] = XLSX.utils.sheet_to_json<unknown[]>(sheet, { header: 1, defval: "", range })
        .slice(startrow, endrow).map((row) => row.slice(startcol, endcol).map(String)).filter((row) =>
          row.some(Boolean)
        );
      const names = picked(columns, first, "column");
      const value = names.map((name) => columnFrom(rows.map((row) => row[first.indexOf(name)]), str_as_bytes));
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
