import { defineDevice, type Ports } from "../kernel/mod.ts";
import { interpolate, pointsOf } from "../numeric/mod.ts";
import { type NumberColumn, numberTable, splitUnits, z } from "../spec/mod.ts";

const VALUE = z.number().describe("From the table's second column.");

/** By output. A column's is its name without its units, and with `_` for what a wire's name cannot hold. */
function outputColumns(table: readonly NumberColumn[] = []): [port: string, column: NumberColumn][] {
  const columns = table.slice(1);
  const ports = new Map(columns.slice(0, 1).map((column) => ["value", column]));
  for (const [index, column] of columns.entries()) {
    const port = splitUnits(column).name.replace(/[^\p{L}\p{N}_]+/gu, "_");
    ports.set((ports.get(port) ?? column) === column ? port : `${port}_${index + 2}`, column);
  }
  return [...ports];
}

const known = new WeakMap<readonly NumberColumn[], ReturnType<typeof outputColumns>>();

export const lookup = defineDevice({
  type: "lookup",
  description: "Looks its input up in a table. Each column after the first is also an output, under its own name.",
  params: z.object({
    table: numberTable().describe("Over its first column: linear between the rows, and level beyond them."),
  }),
  inputs: { x: z.number() },
  outputs: ({ table }): Ports => ({
    ...Object.fromEntries(outputColumns(table).map(([port]) => [port, z.number()])),
    value: VALUE,
  }),
  units: ({ table }) =>
    Object.fromEntries(outputColumns(table).map(([port, column]) => [port, splitUnits(column).units])),
  main: "value",
  update({ params: { table }, inputs, outputs }): void {
    if (!known.has(table)) known.set(table, outputColumns(table));
    for (const [port, { values }] of known.get(table)!) {
      outputs[port] = interpolate(pointsOf(table[0].values, values), inputs.x);
    }
  },
});
