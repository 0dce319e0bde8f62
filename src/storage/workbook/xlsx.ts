/** Excel's own format, a row at a time. The library would hold every cell of every sheet as an object. */

import { posix } from "node:path";
import { decodeText, LineError } from "../text/mod.ts";
import { type DateStyle, dateStyleOf, dateText, epochOf } from "./dates.ts";
import type { Cell, Sheet } from "./sheet.ts";
import { isZip, unzip } from "./unzip.ts";
import { attribute, elements, firstContent, unescaped } from "./xml.ts";

/** What the cells of all sheets refer to. */
interface Shared {
  readonly strings: readonly string[];
  readonly styles: readonly (DateStyle | undefined)[];
  readonly epoch: number;
}

/** Without the phonetic guides. */
const textOf = (xml: string): string =>
  Array.from(elements(xml.replace(/<(\w+:)?rPh[^]*rPh>/, ""), "t"), ([, text]) => unescaped(text)).join("");

const columnOf = (address: string): number =>
  [.../^[A-Z]{0,3}/.exec(address)![0]].reduce((index, letter) => 26 * index + letter.charCodeAt(0) - 64, 0) - 1;

function dateStyles(styles: string): Shared["styles"] {
  const codes = new Map(
    elements(styles, "numFmt").map(([one]) => [Number(attribute(one, "numFmtId")), attribute(one, "formatCode")]),
  );
  return Array.from(elements(firstContent(styles, "cellXfs") ?? "", "xf"), ([one]) => {
    const id = Number(attribute(one, "numFmtId"));
    return dateStyleOf(unescaped(codes.get(id) ?? ""), id);
  });
}

function cellOf(attributes: string, content: string, line: number, { strings, styles, epoch }: Shared): Cell {
  const type = attribute(attributes, "t") ?? "n";
  if (type === "inlineStr") return textOf(content);
  const value = firstContent(content, "v") ?? "";
  if (value === "" && type !== "str" && firstContent(content, "f") !== undefined) {
    const message = `the formula in ${attribute(attributes, "r") ?? "this row"} has never been calculated`;
    return new LineError(line, message, { hint: "Open the workbook in a spreadsheet program, and save it." });
  }
  if (value === "" || type === "s") return value && (strings[Number(value)] ?? "");
  if (type !== "n") return type === "b" ? String(value === "1") : unescaped(value);
  const style = styles[Number(attribute(attributes, "s"))];
  return style ? dateText(Number(value), epoch, style) : Number(value);
}

function* rowsIn(sheet: string, shared: Shared): Generator<[Cell[], number]> {
  let line = 0;
  for (const [row, content] of elements(sheet, "row")) {
    line = Number(attribute(row, "r") ?? line + 1);
    const cells: Cell[] = [];
    let column = -1;
    for (const [attributes, inner] of elements(content, "c")) {
      column = Math.max(column + 1, columnOf(attribute(attributes, "r") ?? ""));
      const cell = cellOf(attributes, inner, line, shared);
      if (cell === "") continue;
      while (cells.length < column) cells.push("");
      cells.push(cell);
    }
    yield [cells, line];
  }
}

/** Undefined if the bytes are in another format. */
export function xlsxSheets(archive: Uint8Array): Sheet[] | undefined {
  if (!isZip(archive)) return undefined;
  const part = (wanted: string): string => {
    const [bytes] = Object.values(unzip(archive, (name) => name.toLowerCase() === wanted.toLowerCase()));
    return bytes ? decodeText(bytes).text : "";
  };
  const workbook = part("xl/workbook.xml");
  const sheets = Array.from(elements(workbook, "sheet"), ([one]) => one);
  if (sheets.length === 0) return undefined;
  const links = elements(part("xl/_rels/workbook.xml.rels"), "Relationship");
  const targets = new Map(links.map(([one]) => [attribute(one, "Id"), attribute(one, "Target")]));
  const shared = {
    strings: Array.from(elements(part("xl/sharedStrings.xml"), "si"), ([, one]) => textOf(one)),
    styles: dateStyles(part("xl/styles.xml")),
    epoch: epochOf(/date1904=["'](1|true)/.test(workbook)),
  };
  // The last one is kept, since a sheet that is found to have a number is read next.
  let last: { sheet: string; xml: string } | undefined;
  const xmlOf = (sheet: string): string => {
    const path = posix.resolve("/xl", targets.get(attribute(sheet, "id")) ?? "").slice(1);
    if (last?.sheet !== sheet) last = { sheet, xml: part(path) };
    return last.xml;
  };
  return sheets.map((sheet) => ({
    name: unescaped(attribute(sheet, "name") ?? ""),
    isVisible: (attribute(sheet, "state") ?? "visible") === "visible",
    hasNumber: () =>
      elements(xmlOf(sheet), "c").some(([one, content]) => content && (attribute(one, "t") ?? "n") === "n"),
    rows: () => rowsIn(xmlOf(sheet), shared),
  }));
}
