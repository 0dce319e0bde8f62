import { unzipSync } from "npm:fflate@0.8.4";
import { posix } from "node:path";
import { refusal, suggest, z } from "../../../spec/mod.ts";
import { commentMark, decodeText } from "../../../storage/mod.ts";
import { defineReader, type Reading } from "../loader.ts";
import { Grid } from "./grid.ts";
import { tableFrom, tableOptions } from "./table_from.ts";
import { attribute, elements, firstContent, unescaped } from "./xml.ts";

const MOST_PART_BYTES = 500 * 2 ** 20;

/** Without the phonetic guides. */
const textOf = (xml: string): string =>
  Array.from(elements(xml.replace(/<(\w+:)?rPh[^]*rPh>/, ""), "t"), ([, text]) => unescaped(text)).join("");

/** Reads the parts of the archive by name; one that is missing is empty. */
function openArchive({ bytes, at, file }: Reading): (name: string) => string {
  const archive = bytes();
  if (archive[0] === 0xd0 && archive[1] === 0xcf) {
    throw refusal(at ?? { file }, `${file} is in Excel's old format, or has a password`, "Save it as .xlsx or .csv.");
  }
  return (wanted) => {
    let isTooLarge = false;
    const filter = ({ name, originalSize }: { name: string; originalSize: number }): boolean =>
      name.toLowerCase() === wanted.toLowerCase() && !(isTooLarge = originalSize > MOST_PART_BYTES);
    try {
      const [part] = Object.values(unzipSync(archive, { filter }));
      if (!isTooLarge) return part ? decodeText(part).text : "";
    } catch {
      throw refusal(
        at ?? { file },
        `${file} is not an xlsx workbook, or is cut short`,
        "If it is text, name the loader csv.",
      );
    }
    throw refusal(at ?? { file }, `${file} unpacks to more than the limit of 500 MiB`);
  };
}

type DateStyle = "date" | "time" | "elapsed";

/** For each style, whether it shows a number as a date, as a time alone, or as hours that go on past 24. */
function dateStyles(styles: string): (DateStyle | undefined)[] {
  const codes = new Map(
    elements(styles, "numFmt").map(([one]) => [attribute(one, "numFmtId"), attribute(one, "formatCode")!]),
  );
  return Array.from(elements(firstContent(styles, "cellXfs") ?? "", "xf"), ([one]) => {
    const id = Number(attribute(one, "numFmtId"));
    if (id === 46 || /\[(h+|m+|s+)\]/i.test(codes.get(String(id)) ?? "")) return "elapsed";
    const code = unescaped(codes.get(String(id)) ?? "").replace(/"[^"]*"|\[[^\]]*\]|\\./g, "");
    if (id >= 14 && id <= 17 || id === 22 || /[dy]/i.test(code)) return "date";
    return id >= 18 && id <= 21 || id >= 45 && id <= 47 || /[hs]/i.test(code) ? "time" : undefined;
  });
}

/** ISO 8601, from days since the workbook's epoch. */
function dateText(days: number, epoch: number, style: DateStyle): string {
  if (style === "elapsed") {
    const milliseconds = Math.round(Math.abs(days) * 86_400_000);
    const hours = String(Math.floor(milliseconds / 3_600_000)).padStart(2, "0");
    return `${days < 0 ? "-" : ""}${hours}${dateText(milliseconds % 3_600_000 / 86_400_000, 0, "time").slice(2)}`;
  }
  const text = new Date(epoch + Math.round(days * 86_400_000)).toJSON()?.replace(/(\.000)?Z$/, "") ?? String(days);
  return style === "time" && days < 1 ? text.slice(11) : text.replace("T00:00:00", "");
}

const columnOf = (address: string): number =>
  [.../^[A-Z]{0,3}/.exec(address)![0]].reduce((index, letter) => 26 * index + letter.charCodeAt(0) - 64, 0) - 1;

/** The XML of the wanted sheet, or of the first visible one with a number in it, since notes often come first. */
function findSheet(part: (name: string) => string, wanted: string | number | undefined, { at, file }: Reading): string {
  const sheets = Array.from(elements(part("xl/workbook.xml"), "sheet"), ([one]) => one);
  if (sheets.length === 0) throw refusal(at ?? { file }, `${file} is not an xlsx workbook`);
  const links = elements(part("xl/_rels/workbook.xml.rels"), "Relationship");
  const targets = new Map(links.map(([one]) => [attribute(one, "Id"), attribute(one, "Target")]));
  const xmlOf = (sheet: string): string =>
    part(posix.resolve("/xl", targets.get(attribute(sheet, "id")) ?? "").slice(1));
  if (wanted === undefined) {
    const visible = sheets.filter((one) => (attribute(one, "state") ?? "visible") === "visible");
    const hasNumber = (xml: string): boolean =>
      elements(xml, "c").some(([one, content]) => content && (attribute(one, "t") ?? "n") === "n");
    return visible.values().map(xmlOf).find(hasNumber) ?? xmlOf(visible[0] ?? sheets[0]);
  }
  const names = sheets.map((one) => unescaped(attribute(one, "name") ?? ""));
  const sheet = sheets[names.indexOf(String(wanted))] ?? sheets[Number(wanted) - 1];
  if (sheet) return xmlOf(sheet);
  throw refusal(at ?? { file }, `${file} has no sheet "${wanted}"`, suggest(String(wanted), names, "Sheets"));
}

export const xlsx = defineReader({
  options: z.object({
    sheet: z.union([z.string(), z.int()], { error: "must be a name, or count from 1" }).optional(),
    ...tableOptions,
  }),
  read(input, options): unknown {
    const part = openArchive(input);
    const sheet = findSheet(part, options.sheet, input);
    const strings = Array.from(elements(part("xl/sharedStrings.xml"), "si"), ([, one]) => textOf(one));
    const styles = dateStyles(part("xl/styles.xml"));
    const epoch = /date1904=["'](1|true)/.test(part("xl/workbook.xml")) ? Date.UTC(1904, 0, 1) : Date.UTC(1899, 11, 30);

    const cellText = (attributes: string, content: string, line: number): string => {
      const type = attribute(attributes, "t") ?? "n";
      if (type === "inlineStr") return textOf(content);
      const value = firstContent(content, "v") ?? "";
      if (value === "" && type !== "str" && firstContent(content, "f") !== undefined) {
        const message = `the formula in ${attribute(attributes, "r") ?? "this row"} has never been calculated`;
        throw refusal({ file: input.file, line }, message, "Open the workbook in a spreadsheet program, and save it.");
      }
      if (value === "" || type === "s") return value && (strings[Number(value)] ?? "");
      if (type !== "n") return type === "b" ? String(value === "1") : unescaped(value);
      const style = styles[Number(attribute(attributes, "s"))];
      if (style) return dateText(Number(value), epoch, style);
      // With a fourth decimal, 1.234 cannot be taken for thousands.
      return String(Number(value)).replace(/^-?\d{1,3}\.\d{3}$/, "$&0");
    };

    const grid = new Grid(input.file);
    let line = 0;
    for (const [row, content] of elements(sheet, "row")) {
      line = Number(attribute(row, "r") ?? line + 1);
      if (line <= options.skip) continue;
      const cells: string[] = [];
      for (const [attributes, inner] of elements(content, "c")) {
        const column = Math.max(cells.length, columnOf(attribute(attributes, "r") ?? ""));
        while (cells.length < column) cells.push("");
        cells.push(cellText(attributes, inner, line));
      }
      const isNote = cells.filter(Boolean).length === 1 && /^# /.test(cells[0]);
      grid.add(cells, line, isNote ? commentMark(cells[0]) : undefined);
    }
    return tableFrom(grid, options, input.problems);
  },
});
