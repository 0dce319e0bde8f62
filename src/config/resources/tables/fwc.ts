import { columnsOf, refusal, z } from "../../../spec/mod.ts";
import { commentMark, isNumber } from "../../../storage/mod.ts";
import { defineReader } from "../loader.ts";
import { withoutTabs } from "../without_tabs.ts";
import { Grid } from "./grid.ts";
import { tableFrom, tableOptions } from "./table_from.ts";

/** As many lines as may stand above a header. */
const MOST_TITLE_LINES = 200;

const cut = (line: string, starts: readonly number[]): string[] =>
  starts.map((start, column) => line.slice(start, starts[column + 1]).trim());

function mark(used: boolean[], line: string): void {
  for (let at = 0; at < line.length; at++) if (line[at] !== " ") used[at] = true;
}

const startsOf = (used: readonly boolean[]): number[] => used.flatMap((_, at) => used[at - 1] ? [] : [at]);

/** Where the columns start, and how many lines at the top run across them. */
function findColumns(lines: readonly string[]): { starts: number[]; titles: number } {
  let titles = Math.min(lines.length - 1, MOST_TITLE_LINES);
  let used: boolean[] = [];
  for (let index = titles; index < lines.length; index++) mark(used, lines[index]);
  const numbersIn = (used: readonly boolean[]): number => cut(lines.at(-1)!, startsOf(used)).filter(isNumber).length;
  for (; titles > 0; titles--) {
    const wider = used.slice();
    mark(wider, lines[titles - 1]);
    // A blank within a text is no gap between columns, and may close. One between two numbers must stay.
    const isText = !lines[titles - 1].trim().includes("  ") && startsOf(wider).length === 1 &&
      lines.at(-1)!.trim().includes("  ");
    if (numbersIn(wider) < numbersIn(used) || isText) break;
    used = wider;
  }
  const starts = startsOf(used);
  // The words of one name, over nothing, are not columns of their own.
  const body = lines.slice(titles).filter((line) => /\d/.test(line));
  const holdsValues = (start: number, column: number): boolean =>
    body.length === 0 || body.some((line) => line.slice(start, starts[column + 1]).trim()) ||
    lines.slice(titles, titles + MOST_TITLE_LINES).every((line) =>
      start < 2 || line[start - 2] === " " || !line[start]?.trim()
    );
  return { starts: starts.filter(holdsValues).with(0, 0), titles };
}

export const fwc = defineReader({
  options: z.object({ widths: z.array(z.int().min(1)).min(1).optional(), ...tableOptions }),
  read(input, { widths, ...options }): unknown {
    const text = input.text();
    const lines = text.split("\n").map((written, index) => {
      const comment = commentMark(written);
      const content = withoutTabs(comment ? " ".repeat(comment.length) + written.slice(comment.length) : written);
      return { content: content.trimEnd(), line: index + 1, comment };
    }).slice(options.skip).filter(({ content }) => !/^([ +|]*[-=_]{3,}[-=_ +|]*)?$/.test(content));
    const plain = lines.filter(({ comment }) => !comment);
    const { starts, titles } = widths || plain.length === 0
      ? {
        starts: (widths ?? []).map((_, column) => widths!.slice(0, column).reduce((sum, width) => sum + width, 0)),
        titles: 0,
      }
      : findColumns(plain.map(({ content }) => content));
    const grid = new Grid(input.file, text);
    const end = widths?.reduce((sum, width) => sum + width);
    for (const { content, line, comment } of lines) {
      if (!comment && line >= plain[titles].line) {
        grid.add(cut(content.slice(0, end), starts), line);
        continue;
      }
      // Names that are out of line with their columns are still names.
      const ways = [/ {2,}/, / +/].map((gap) => content.trim().split(gap));
      grid.add(ways.find(({ length }) => length === starts.length) ?? [content], line, comment);
    }
    const table = tableFrom(grid, options, input.problems);
    const joined = widths ? undefined : columnsOf(table)!.find(({ name }) => name.includes("  "));
    if (!joined) return table;
    throw refusal(
      { file: input.file },
      `no blank parts the columns "${joined.name}" in every line`,
      'Give the option "widths".',
    );
  },
});
