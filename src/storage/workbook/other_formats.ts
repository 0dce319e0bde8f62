/** The workbooks that the library reads: Excel's old and binary ones, and OpenDocument's. */

import * as XLSX from "npm:@e965/xlsx@0.20.3";
import { zipSync } from "npm:fflate@0.8.4";
import { dateStyleOf, dateText, epochOf } from "./dates.ts";
import type { Cell, Sheet } from "./sheet.ts";
import { isZip, unzip } from "./unzip.ts";

type Rows = (XLSX.CellObject | undefined)[][];

function cellOf(cell: XLSX.CellObject | undefined, epoch: number): Cell {
  if (cell?.t === "e") return cell.w ?? "#N/A";
  if (typeof cell?.v !== "number") return String(cell?.v ?? "");
  const style = dateStyleOf(String(cell.z ?? ""));
  return style ? dateText(cell.v, epoch, style) : cell.v;
}

function* rowsIn(rows: Rows, epoch: number): Generator<[Cell[], number]> {
  for (const [index, row] of rows.entries()) {
    const cells = Array.from(row ?? [], (cell) => cellOf(cell, epoch));
    while (cells.at(-1) === "") cells.pop();
    yield [cells, index + 1];
  }
}

export function otherSheets(bytes: Uint8Array): Sheet[] {
  // The library would take any other file for a table in text.
  if (!isZip(bytes) && !(bytes[0] === 0xd0 && bytes[1] === 0xcf)) throw new Error("it is not a workbook");
  // It would also unpack without a limit.
  const plain = isZip(bytes) ? zipSync(unzip(bytes, () => true), { level: 0 }) : bytes;
  let book: XLSX.WorkBook;
  try {
    book = XLSX.read(plain, { dense: true, cellNF: true });
  } catch (cause) {
    const isLocked = /password|encrypt/i.test(String(cause));
    throw new Error(isLocked ? "it has a password; save it without" : "it is not a workbook, or is cut short", {
      cause,
    });
  }
  const epoch = epochOf(Boolean(book.Workbook?.WBProps?.date1904));
  return book.SheetNames.map((name, index) => {
    const rows: Rows = book.Sheets[name]?.["!data"] ?? [];
    return {
      name,
      isVisible: !book.Workbook?.Sheets?.[index]?.Hidden,
      hasNumber: () => rows.some((row) => row?.some((cell) => cell?.t === "n")),
      rows: () => rowsIn(rows, epoch),
    };
  });
}
