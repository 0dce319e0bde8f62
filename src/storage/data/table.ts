/** Text tables, whose comments before the first row may give the columns' names, units and C format. */

import { parseUnit, writeUnit } from "../../spec/mod.ts";
import { BLANKS, COMMA, findDelimiter, fits, isGap, LineError, splitQuoted, textLines } from "../text/mod.ts";
import { cellsByFormat, type FormatField, parseFormat, readCell, typeOfCell, writeFormatted } from "./c_format.ts";
import {
  type Datum,
  type Dtype,
  dtypeOf,
  isComplex,
  isInteger,
  isText,
  type Message,
  NdArray,
  textOf,
} from "./datum.ts";
import type { FileOptions, FileType } from "./file_type.ts";
import { type Heading, headingOf, missingLineEnd, rowsUnder } from "./heading.ts";

export interface TableHeader extends Heading {
  readonly format?: string;
  readonly hasRows: boolean;
  /** Of the first rows, those that hold names and units, as a spreadsheet writes them. */
  readonly titleRows: number;
  /** Undefined for blanks. */
  readonly delimiter?: string;
  readonly split: (line: string) => string[];
}

const SAMPLE_ROWS = 100;

const markOf = ({ comment = "#" }: FileOptions): string => comment.trim() || "#";
const trimmed = (cells: string[]): string[] => cells.map((cell) => cell.trim());

/** A tab is the format's own. Commas and semicolons are weighed as a resource's are, since a comma is also a decimal mark. */
function delimiterIn(rows: readonly string[]): string | undefined {
  if (rows[0]?.includes("\t") && rows.some((row) => row.trim().includes("\t"))) return "\t";
  const found = /[,;]/.test(rows[0] ?? "") ? findDelimiter(rows.join("\n"), 0) : BLANKS;
  return found === BLANKS ? undefined : found;
}

/** People line columns up with further tabs or with blanks, and end lines with a delimiter, so those are tried where the count is wrong. */
function splitter(delimiter: string | undefined, hasQuotes: boolean, count?: number): TableHeader["split"] {
  const words = (line: string): string[] => line.trim().split(/\s+/);
  return (line) => {
    const quoted = hasQuotes && line.includes('"') ? splitQuoted(line, 0, delimiter!)?.cells : undefined;
    const cells = delimiter?.trim() || delimiter === "\t" ? trimmed(quoted ?? line.split(delimiter)) : words(line);
    if (count === undefined || cells.length === count) return cells;
    const shortened = cells.slice(count).some(Boolean) ? cells : cells.slice(0, count);
    return [cells.filter(Boolean), words(line), shortened].find(({ length }) => length === count) ?? cells;
  };
}

/** An empty cell of the first row is padding, unless another row fills it. */
function columnCount(rows: readonly string[][]): number {
  const filled = rows.map((cells) => cells.filter(Boolean).length);
  return filled.includes(rows[0].length) ? rows[0].length : filled[0];
}

/** One row of names, or two with the units, where words stand above a column of numbers. */
function titleRowsOf(rows: readonly string[][], delimiter: string | undefined): string[][] {
  const isWord = (cell: string): boolean => typeOfCell(withPoint(cell, delimiter)) === "bytes" && !isMissing(cell);
  const [names, units] = rows;
  if (!units || !names.every(isWord)) return [];
  const hasUnits = rows.length > 2 && units.some(isWord) &&
    units.every((cell) => cell === "" || isWord(cell) && parseUnit(cell));
  const titles = rows.slice(0, hasUnits ? 2 : 1);
  const types = inferTypes(
    rows.slice(titles.length).filter(({ length }) => length === names.length),
    names.length,
    delimiter,
  );
  return types.some((dtype) => dtype !== "bytes") ? titles : [];
}

/** What the comments and the first rows say. */
export function tableHeader(path: string, options: FileOptions): TableHeader {
  const mark = markOf(options);
  const comments: string[] = [];
  const rows: string[] = [];
  for (const line of textLines(path, { newline: options.newline })) {
    const text = line!.trimStart();
    if (text.startsWith(mark)) {
      if (rows.length === 0) comments.push(text.slice(mark.length).replace(/^ /, ""));
    } else if (text !== "" && rows.push(line!) === SAMPLE_ROWS) break;
  }
  const [first = ""] = rows;
  const own = comments.findLast((line) => parseFormat(line).fields.length > 0 && !/%\s|\d%/.test(line));
  const format = options.format_str ?? (own && `${own.trimEnd()}\n`);
  const { fields, between } = format ? parseFormat(format) : { fields: undefined, between: [] };
  const inFormat = ["\t", ",", ";"].find((mark) => between.slice(1, -1).join("").includes(mark));
  const delimiter = options.delimiter ?? (!fields ? delimiterIn(rows) : fields.length === 1 ? "\t" : inFormat);
  // The format itself has no quoting, but a spreadsheet's export has.
  const hasQuotes = !fields && (delimiter === "," || delimiter === ";");
  const sample = first ? rows : [comments[0] ?? ""];
  const count = fields?.length ?? columnCount(sample.map(splitter(delimiter, hasQuotes)));
  const inCells = splitter(delimiter, hasQuotes, count);
  const isTabular = between.every((text) => text.trim() === "" || text.trim() === delimiter);
  const byFormat = isTabular ? undefined : cellsByFormat(format!);

  const candidates = comments.filter((line) => line !== own && line.trim() !== "").map(inCells)
    .map((cells) =>
      cells.length < count && cells.every(parseUnit) ? [...cells, ...Array(count - cells.length).fill("")] : cells
    )
    .filter(({ length }) => length === count).slice(-2);
  const units = candidates.findLast((cells) => cells.every(parseUnit));
  // A line after the names that holds a unit which we lack is still the units.
  const [names, odd] = candidates.filter((cells) => cells !== units);
  const labels = units ?? (odd?.some(parseUnit) ? odd : undefined);
  const titles = format ? [] : titleRowsOf(rows.map(inCells), delimiter);
  return {
    names: titles[0] ?? (labels ? names : odd ?? names),
    units: (titles[1] ?? labels)?.map(writeUnit),
    hasRows: first !== "",
    titleRows: titles.length,
    format,
    count,
    delimiter,
    split: byFormat ? (line) => byFormat(line) ?? [] : inCells,
  };
}

function* cellsOf(path: string, options: FileOptions, header: TableHeader): Generator<[string[], number] | undefined> {
  const mark = markOf(options);
  let [number, rows] = [0, 0];
  for (const line of textLines(path, options)) {
    if (line === undefined) yield undefined;
    else if (++number && line.trim() !== "" && !line.trimStart().startsWith(mark) && ++rows > header.titleRows) {
      const cells = header.split(line);
      if (cells.length === header.count) yield [cells, number];
      else throw new LineError(number, `this row has ${cells.length} cells, but the table has ${header.count} columns`);
    }
  }
}

/** Empty, or a word such as NA. A dash is text, as it is to pandas. */
export const isMissing = (cell: string): boolean => cell === "" || isGap(cell) && /\w/.test(cell);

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

function* readTable(path: string, options: FileOptions): Generator<Message | undefined> {
  const header = tableHeader(path, options);
  const { names, units, format, count, delimiter } = header;
  const present = (): Iterable<string[]> => cellsOf(path, { ...options, append: false }, header).map((row) => row![0]);
  const fields: Pick<FormatField, "dtype" | "letter" | "width">[] = format
    ? [...parseFormat(format).fields]
    : inferTypes(present(), count, delimiter).map((dtype) => ({ dtype, letter: "", width: 0 }));
  const readNumber = (cell: string, at: number): Datum | undefined => {
    const item = readCell(withPoint(cell, delimiter), fields[at], units?.[at]);
    // Where the first row sent had a whole number, the file's format says %ld above whatever came later.
    const mayBeFloat = fields[at].dtype === "float64" || fields[at].dtype === "int64" && !options.format_str;
    if (item !== undefined || !mayBeFloat) return item;
    const field = { ...fields[at], dtype: "float64" } as const;
    const float = readCell(isMissing(cell) ? "" : withPoint(cell, delimiter), field, units?.[at]);
    if (float !== undefined) fields[at] = field;
    return float;
  };
  const columns = fields.map((): Datum[] => []);
  for (const row of cellsOf(path, options, header)) {
    const value = row?.[0].map((cell, at) => {
      const item = fields[at].dtype === "bytes" ? readCell(cell, fields[at]) : readNumber(cell, at);
      if (item !== undefined) return item;
      throw new LineError(
        row[1],
        `"${cell.slice(0, 40)}" in column ${at + 1} is not a number of type ${fields[at].dtype}`,
      );
    });
    if (value && options.as_array) value.forEach((item, at) => columns[at].push(item));
    else if (options.as_array) break;
    else yield value && { value, names, format };
  }
  if (!options.as_array || count === 0) return;
  const value = columns.map((items, at) => NdArray.of(items, fields[at].dtype, Math.max(1, fields[at].width)));
  yield { value: value.map((column, at) => column.with({ units: units?.[at] })), names, format };
}

function codeFor(item: Datum): string {
  const dtype = dtypeOf(item) ?? "bytes";
  if (isComplex(dtype)) return "%g%+gj";
  if (isInteger(dtype)) return `%${/64|int$/.test(dtype) ? "l" : ""}${dtype[0] === "u" ? "u" : "d"}`;
  return dtype === "bool" ? "%d" : dtype.startsWith("float") ? "%g" : "%s";
}

/** A file's own header decides the columns, or else the first message does. Later ones are converted to its units. */
function streamTable(options: FileOptions, existing?: string): (message: Message) => string {
  const header = existing === undefined ? undefined : tableHeader(existing, options);
  const { delimiter = header?.delimiter ?? "\t", newline = "\n", comment = "# " } = options;
  let heading: Heading | undefined = header?.hasRows || header?.format ? header : undefined;
  let first: { format: string; wholes: boolean[] } | undefined;
  let owed = existing === undefined ? "" : missingLineEnd(existing, newline);
  return (message) => {
    let text = owed;
    owed = "";
    const { value } = message;
    // A line that a model formatted itself.
    if (isText(value) && !first && textOf(value).endsWith("\n")) return text + textOf(value);
    heading ??= headingOf(message);
    for (const row of heading ? rowsUnder(heading, message) : []) {
      if (!first) {
        const { names, units } = heading!;
        const format = message.format?.replace(/\r?\n$/, "") ?? row.map(codeFor).join(delimiter);
        const wholes = row.map((item) => message.format === undefined && isInteger(dtypeOf(item) ?? "bytes"));
        first = { format: format + newline, wholes };
        const lines = header ? [] : [names, units?.some(Boolean) && units.map(writeUnit), [format]];
        for (const cells of lines) if (cells) text += comment + cells.join(delimiter) + newline;
      }
      const { format, wholes } = first;
      // A column that began with a whole number by chance must not cut the fractions off the later ones.
      const isCut = row.some((item, at) => wholes[at] && !isInteger(dtypeOf(item) ?? "bytes"));
      text += writeFormatted(row, isCut ? row.map(codeFor).join(delimiter) + newline : format);
    }
    return text;
  };
}

export const table: FileType = { read: readTable, stream: streamTable };
