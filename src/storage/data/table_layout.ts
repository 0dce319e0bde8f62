/** How a text table is laid out: its header, its delimiter, and so its cells. */

import { parseUnit, writeUnit } from "../../spec/mod.ts";
import { BLANKS, findDelimiter, LineError, splitQuoted, textLines } from "../text/mod.ts";
import { cellsByFormat, parseFormat } from "./c_format.ts";
import { inferTypes, isWord } from "./column_types.ts";
import type { FileOptions } from "./file_type.ts";
import type { Heading } from "./heading.ts";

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
  const isTitle = (cell: string): boolean => isWord(cell, delimiter);
  const [names, units] = rows;
  if (!units || !names.every(isTitle)) return [];
  const hasUnits = rows.length > 2 && units.some(isTitle) &&
    units.every((cell) => cell === "" || isTitle(cell) && parseUnit(cell));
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
  const isNamed = names !== undefined && comments.some((line) => line.includes(delimiter ?? " "));
  const titles = format || isNamed ? [] : titleRowsOf(rows.map(inCells), delimiter);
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

export function* cellsOf(
  path: string,
  options: FileOptions,
  header: TableHeader,
): Generator<[string[], number] | undefined> {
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

/** Among the first rows, a cell that makes text of a column which is mostly numbers, such as a typo or a title. */
export function strayCell(path: string, options: FileOptions, header: TableHeader): LineError | undefined {
  if (header.format) return undefined;
  const rows: [string[], number][] = [];
  try {
    for (const row of cellsOf(path, { ...options, append: false }, header).take(SAMPLE_ROWS)) rows.push(row!);
  } catch {
    // Reading the file tells of a row that does not fit.
  }
  for (let at = 0; at < header.count; at++) {
    const words = rows.filter(([cells]) => isWord(cells[at], header.delimiter));
    if (words.length === 0 || 2 * words.length > rows.length) continue;
    const [[cells, line]] = words;
    const message = `"${cells[at].slice(0, 40)}" is no number, so all of column ${at + 1} is read as text`;
    return new LineError(line, message, {
      hint: "Mend it, or begin its line with #. A format with %s says that text is meant.",
    });
  }
}
