import {
  columnsOf,
  findColumn,
  partsOf,
  refusal,
  type Sourced,
  suggest,
  type TableColumn,
  tableOf,
  z,
} from "../../../spec/mod.ts";
import { defineReader } from "../loader.ts";

function columnsAt(value: unknown, { at }: Pick<Sourced, "at">): readonly TableColumn[] {
  const columns = columnsOf(value);
  if (!columns) throw refusal(at, "this resource is not a table, so it has no columns");
  return columns;
}

function columnAt(columns: readonly TableColumn[], { value, spelling, at }: Sourced): TableColumn {
  const name = spelling ?? String(value);
  const found = findColumn(columns, name);
  if (found) return found;
  throw refusal(at, `the table has no column "${name}"`, suggest(name, columns.map(({ name }) => name), "Columns"));
}

/** The columns that a name, or a list of names, asks for. */
export function chooseColumns(value: unknown, choice: Sourced): TableColumn[] {
  const columns = columnsAt(value, choice);
  const names = Array.isArray(choice.value) ? [...partsOf(choice).values()] : [choice];
  if (names.length === 0) throw refusal(choice.at, "name at least one column");
  return names.map((name) => columnAt(columns, name));
}

/** The table with its key in the first place, once each row is seen to have a key of its own. */
export function keyedBy(value: unknown, primaryKey: Sourced): unknown {
  const keys = chooseColumns(value, primaryKey);
  const rows = new Map<unknown, number>();
  const hint = "Each row needs a value of its own there. Mend the table, or leave out primaryKey.";
  const names = keys.map(({ name }) => name).join(" and ");
  for (let row = 0; row < keys[0].values.length; row++) {
    const cells = keys.map(({ values }) => values[row]);
    const key = keys.length === 1 ? cells[0] : JSON.stringify(cells);
    if (cells.includes(null)) throw refusal(primaryKey.at, `row ${row + 1} of the table has no ${names}`, hint);
    if (rows.has(key)) {
      throw refusal(
        primaryKey.at,
        `rows ${rows.get(key)} and ${row + 1} of the table have the same ${names}, ${key}`,
        hint,
      );
    }
    rows.set(key, row + 1);
  }
  const ordered = [...new Set([...keys, ...columnsOf(value)!])];
  return tableOf(ordered, Array.isArray(value) ? value.slice() : undefined);
}

const byColumn = <Value extends z.ZodType>(value: Value) => z.record(z.string(), value).optional();

/** Another table with its columns chosen, rescaled and renamed. Each option names them as the input does. */
export const table = defineReader({
  takes: "data",
  options: z.object({
    columns: z.array(z.string()).optional(),
    scale: byColumn(z.number()),
    offset: byColumn(z.number()),
    rename: byColumn(z.string()),
  }),
  async read(input): Promise<unknown> {
    const data = await input.data();
    const all = columnsAt(data, input);
    const option = (key: string): Sourced | undefined => input.written.parts!.get(key);
    const [scale, offset, rename] = ["scale", "offset", "rename"].map((key) =>
      new Map(
        Array.from(
          option(key)?.parts ?? [],
          ([name, { value, keyAt }]) => [columnAt(all, { value: name, at: keyAt }), value],
        ),
      )
    );
    const chosen = option("columns") ? chooseColumns(data, option("columns")!) : all;
    const columns = chosen.map((column) => {
      const name = rename.get(column) as string | undefined ?? column.name;
      if (!scale.has(column) && !offset.has(column)) return { ...column, name };
      const [factor, shift] = [scale.get(column) ?? 1, offset.get(column) ?? 0] as number[];
      return { name, values: column.values.map((cell) => typeof cell === "number" ? cell * factor + shift : cell) };
    });
    const twice = columns.find(({ name }, index) => columns.findIndex((other) => other.name === name) < index);
    if (twice) throw refusal(input.at, `two columns would be called "${twice.name}"`);
    return tableOf(columns);
  },
});
