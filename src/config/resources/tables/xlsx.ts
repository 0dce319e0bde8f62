import { refusal, suggest, z } from "../../../spec/mod.ts";
import { type Cell, commentMark, readSheets, type Sheet } from "../../../storage/mod.ts";
import { decoding, defineReader, type Reading } from "../loader.ts";
import { Grid } from "./grid.ts";
import { tableFrom, tableOptions } from "./table_from.ts";

/** The wanted one, or the first visible one with a number in it, since notes often come first. */
function findSheet(sheets: readonly Sheet[], wanted: string | number | undefined, { at, file }: Reading): Sheet {
  const visible = sheets.filter(({ isVisible }) => isVisible);
  const sheet = wanted === undefined
    ? visible.find((sheet) => sheet.hasNumber()) ?? visible[0] ?? sheets[0]
    : sheets.find(({ name }) => name === String(wanted)) ?? sheets[Number(wanted) - 1];
  if (sheet) return sheet;
  const hint = suggest(String(wanted), sheets.map(({ name }) => name), "Sheets");
  throw refusal(at ?? { file }, `${file} has no sheet "${wanted ?? 1}"`, hint);
}

function textOf(cell: Cell): string {
  if (typeof cell === "object") throw cell;
  // With a fourth decimal, 1.234 cannot be taken for thousands.
  return typeof cell === "number" ? String(cell).replace(/^-?\d{1,3}\.\d{3}$/, "$&0") : cell;
}

export const xlsx = defineReader({
  options: z.object({
    sheet: z.union([z.string(), z.int()], { error: "must be a name, or count from 1" }).optional(),
    ...tableOptions,
  }),
  async read(input, options): Promise<unknown> {
    const grid = new Grid(input.file);
    await decoding(input, async () => {
      for (const [row, line] of findSheet(await readSheets(input.bytes()), options.sheet, input).rows()) {
        if (line <= options.skip) continue;
        const cells = row.map(textOf);
        const isNote = cells.filter(Boolean).length === 1 && /^# /.test(cells[0]);
        grid.add(cells, line, isNote ? commentMark(cells[0]) : undefined);
      }
    }, "If it is text, name the loader csv.");
    return tableFrom(grid, options, input.problems);
  },
});
