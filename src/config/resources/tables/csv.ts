import { refusal, z } from "../../../spec/mod.ts";
import { BLANKS, eachRow, findDelimiter, NONE } from "../../../storage/mod.ts";
import { defineReader } from "../loader.ts";
import { Grid } from "./grid.ts";
import { tableFrom, tableOptions } from "./table_from.ts";

const NAMED = new Map([["tab", "\t"], ["\\t", "\t"], ["space", BLANKS], ["none", NONE]]);

export const csv = defineReader({
  options: z.object({ delimiter: z.string().min(1).optional(), ...tableOptions }),
  read(input, options): unknown {
    const text = input.text();
    // Excel's way of naming the delimiter.
    const declared = /^"?sep=(.)"?\n/i.exec(text)?.[1];
    const skip = Math.max(options.skip, declared ? 1 : 0);
    const delimiter = NAMED.get(options.delimiter!) ?? options.delimiter ?? declared ?? findDelimiter(text, skip);
    const grid = new Grid(input.file, text);
    grid.byBlanks = delimiter === BLANKS;
    // Semicolons part the cells where commas are taken by the numbers.
    if (delimiter === ";") grid.usualMark = ",";
    const unclosed = eachRow(text, delimiter, skip, (cells, line, comment) => grid.add(cells, line, comment));
    if (unclosed) {
      const at = grid.placeOf({ line: unclosed, cells: ['"'] });
      throw refusal(at, "a quote opens here and is never closed", 'Close it. Within quotes, write "" for a quote.');
    }
    return tableFrom(grid, options, input.problems);
  },
});
