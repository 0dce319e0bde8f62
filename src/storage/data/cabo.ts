/** WOFOST's parameter files: `NAME = VALUE ! remark [units]`, where a list of numbers is a table of pairs. */

import { floatText, parseUnit, writeUnit } from "../../spec/mod.ts";
import { LineError, textLines } from "../text/mod.ts";
import { readCell, typeOfCell } from "./c_format.ts";
import { type Datum, integer, inUnits, isText, NdArray, numberIn, textOf, unitsIn } from "./datum.ts";
import { columnsOf } from "./fields.ts";
import type { FileType } from "./file_type.ts";
import { mergedFields } from "./joined.ts";
import { jsonText } from "./json.ts";

interface Entry {
  readonly name: string;
  readonly line: number;
  values: string;
  remarks: string;
}

function valueOf({ name, line, values, remarks }: Entry): Datum {
  const quoted = /^\s*(['"])(.*)\1\s*$/s.exec(values);
  if (quoted) return quoted[2];
  const brackets = Array.from(remarks.matchAll(/\[([^\]]*)\]/g), ([, inside]) => inside.split(";"));
  const units = (brackets.findLast(({ length }) => length > 1) ?? brackets[0] ?? [])
    .map((text) => text.replaceAll("Δ", "").replace(/\bj\b/, "J")).map((text) =>
      parseUnit(text) ? writeUnit(text) : ""
    );
  const cells = values.split(/[\s,]+/).filter(Boolean);
  const numbers = cells.map((cell) => readCell(cell, { dtype: "float64", letter: "" }));
  if (cells.length === 0 || numbers.includes(undefined)) {
    throw new LineError(line, `${name} is neither numbers nor text in quotes`);
  }
  if (cells.length === 1) {
    return inUnits(typeOfCell(cells[0]) === "int64" ? integer(BigInt(cells[0])) : numbers[0]!, units.at(-1) ?? "");
  }
  if (cells.length % 2 === 1) return NdArray.of(numbers as number[]).with({ units: units.at(-1) });
  return [0, 1].map((side) =>
    NdArray.of(numbers.filter((_, at) => at % 2 === side) as number[]).with({ units: units.at(side - 2) })
  );
}

/** Five decimals, as yggdrasil writes them, unless that would lose digits. */
function tableCell(item: Datum): string {
  const value = numberIn(item);
  return Number(value.toFixed(5)) === value ? value.toFixed(5) : floatText(value);
}

export const cabo: FileType = {
  *read(path, { delimiter = "=", comment = "*", newline }) {
    const entries: Entry[] = [];
    for (const [index, line] of [...textLines(path, { newline })].entries()) {
      if (/^\s*[*#]/.test(line!) || line!.trimStart().startsWith(comment.trim() || "*")) continue;
      const [, code, remark] = /^((?:'[^']*'|[^!])*)(.*)$/s.exec(line!)!;
      const at = code.indexOf(delimiter.trim() || delimiter);
      if (at >= 0) entries.push({ name: code.slice(0, at).trim(), line: index + 1, values: "", remarks: "" });
      const entry = entries.at(-1);
      if (!entry && code.trim() !== "") throw new LineError(index + 1, "a value stands before any name");
      if (!entry) continue;
      entry.values += ` ${at < 0 ? code : code.slice(at + (delimiter.trim().length || 1))}`;
      entry.remarks += remark;
    }
    yield { value: new Map(entries.map((entry) => [entry.name, valueOf(entry)])) };
  },
  whole(messages, { delimiter = " = ", newline = "\n" }) {
    const remark = (items: Datum[]): string =>
      `\t! [${items.map((item) => writeUnit(unitsIn(item)) || "-").join("; ")}]`;
    return Array.from(mergedFields(messages), ([name, value]) => {
      const start = name + delimiter;
      if (isText(value)) return `${start}'${textOf(value)}'${newline}`;
      if (!Array.isArray(value) && !(value instanceof NdArray)) {
        return start + jsonText(value) + (unitsIn(value) && remark([value])) + newline;
      }
      const columns = columnsOf({ value: Array.isArray(value) && value[0] instanceof NdArray ? value : [value] });
      const rows = columns[0].flat().map((_, row) => columns.map((column) => tableCell(column.at(row))).join(", "));
      rows[0] += remark(columns);
      return start + rows.join(`,${newline}${" ".repeat(start.length)}`) + newline;
    }).join("");
  },
};
