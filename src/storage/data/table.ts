/** Text tables, whose comments before the first row may give the columns' names, units and C format. */

import { writeUnit } from "../../spec/mod.ts";
import { LineError } from "../text/mod.ts";
import { type FormatField, parseFormat, readCell, writeFormatted } from "./c_format.ts";
import { inferTypes, isMissing, withPoint } from "./column_types.ts";
import { type Datum, dtypeOf, isComplex, isInteger, isText, type Message, NdArray, textOf } from "./datum.ts";
import type { FileOptions, FileType } from "./file_type.ts";
import { appending, type Heading, headingOf, rowsUnder } from "./heading.ts";
import { cellsOf, tableHeader } from "./table_layout.ts";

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
  return appending(existing, newline, (message) => {
    let text = "";
    const { value } = message;
    // A line that a model formatted itself.
    if (isText(value) && !first && textOf(value).endsWith("\n")) return textOf(value);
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
  });
}

export const table: FileType = { read: readTable, stream: streamTable };
