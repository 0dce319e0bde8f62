import { stringify } from "npm:yaml@2.9.1";
import { columnsOf, isMapping, printable, type TableColumn } from "../spec/mod.ts";
import { counted } from "./terminal.ts";

const MOST_WIDTH = 60;
const MOST_COLUMNS = 24;

function cellText(cell: unknown): string {
  if (cell === null || cell === undefined) return "";
  const text = printable(typeof cell === "object" ? JSON.stringify(cell) : String(cell));
  return text.length > MOST_WIDTH ? `${text.slice(0, MOST_WIDTH - 1)}…` : text;
}

/** Aligned text, with numbers to the right. Of more than `most` rows, those in the middle are left out. */
export function alignedTable(all: readonly TableColumn[], most = Infinity): string {
  const hasUnits = all.some(({ units }) => units);
  const columns = all.slice(0, MOST_COLUMNS).map(({ name, units = "", values }) => {
    const shown = values.length > most
      ? [...values.slice(0, Math.ceil(most / 2)), "…", ...values.slice(values.length - (most >> 1))]
      : values;
    const cells = [name, ...hasUnits ? [units] : [], ...shown].map(cellText);
    const width = cells.reduce((widest, { length }) => Math.max(widest, length), 0);
    const isNumeric = shown.some((cell) => typeof cell === "number");
    return cells.map((cell) => isNumeric ? cell.padStart(width) : cell.padEnd(width));
  });
  const more = all.length > MOST_COLUMNS ? "  …" : "";
  return (columns[0] ?? []).map((_, row) => (columns.map((cells) => cells[row]).join("  ") + more).trimEnd()).join(
    "\n",
  );
}

type Row = Record<string, unknown>;

function mechanismTables({ species, reactions }: Record<string, Row[]>, most: number): string {
  const formula = (composition: unknown): string =>
    Object.entries(composition ?? {}).map((pair) => pair.join("")).join(" ");
  const common = ["equation", "phase", "reactants", "products", "reversible", "rate", "units"];
  const tables = [
    species.map(({ name, phase, sites, composition, thermo }) => {
      const { t_low, t_high } = Object(thermo);
      return { species: name, phase, sites, composition: formula(composition), t_low, t_high };
    }),
    reactions.map((reaction) => ({
      reaction: reaction.equation,
      ...reaction.rate as object,
      "E in": Object(reaction.units).energy,
      with: Object.keys(reaction).filter((key) => !common.includes(key)).join(", "),
    })),
  ];
  const texts = tables.filter(({ length }) => length > 0)
    .map((rows) => alignedTable(columnsOf(rows)!.filter(({ values }) => values.some(cellText)), most));
  return [...texts, `${species.length} species, ${counted(reactions.length, "reaction")}.`].join("\n\n");
}

/** A resource for people to read: as a table where it is one, else as YAML. */
export function showData(value: unknown, most: number): string {
  if (
    isMapping(value) && [value.species, value.reactions].every((list) => Array.isArray(list) && list.every(isMapping))
  ) {
    return mechanismTables(value as Record<string, Row[]>, most);
  }
  if (Array.isArray(value)) {
    const columns = columnsOf(value) ?? [{ name: "value", values: value }];
    return `${alignedTable(columns, most)}\n\n${counted(value.length, "row")}, ${counted(columns.length, "column")}.`;
  }
  const shortened = (_: unknown, part: unknown): unknown =>
    Array.isArray(part) && part.length > most ? [...part.slice(0, most), `… ${part.length - most} more`] : part;
  return stringify(value, shortened, { aliasDuplicateObjects: false }).trimEnd().split("\n").map(printable).join("\n");
}
