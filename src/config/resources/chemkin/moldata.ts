import { refusal, tableOf } from "../../../spec/mod.ts";
import { defineReader } from "../loader.ts";
import { type Line, linesOf, numberIn, wordsOf } from "./text.ts";

const COLUMNS = [
  ["name"],
  ["geometry"],
  ["well_depth", "K"],
  ["diameter", "Å"],
  ["dipole", "D"],
  ["polarizability", "Å³"],
  ["rotational_relaxation"],
];

/** A transport table, as row objects. */
export function readTransport(lines: readonly Line[]): Record<string, unknown>[] {
  const rows: unknown[][] = [];
  for (const { code, at } of lines) {
    if (/^\s*END(DIFF)?$/i.test(code)) break;
    if (/^[./]|^\s*TRAN\w*( ALL)?$/i.test(code)) continue;
    const [name, ...words] = wordsOf(code);
    const numbers = words.slice(0, 6).map(numberIn);
    if (numbers.length < 6 || numbers.some(Number.isNaN) || ![0, 1, 2].includes(numbers[0])) {
      const hint =
        'They are the geometry (0, 1 or 2), ε/k, σ, the dipole moment, the polarizability and the rotational relaxation number. A comment starts with "!".';
      throw refusal(at, "a line of molecular data holds a name and six numbers with decimal points", hint);
    }
    rows.push([name, ...numbers]);
  }
  return tableOf(
    COLUMNS.map(([name, units], column) => ({ name, units, values: rows.map((row) => row[column]) })),
  ) as Record<string, unknown>[];
}

export const moldata = defineReader({
  read({ text, file }): unknown {
    const rows = readTransport(linesOf(text(), file));
    if (rows.length === 0) throw refusal({ file }, "there is no species in this file");
    return rows;
  },
});
