/** A message seen as a table: its fields, rows and columns. */

import { listNames } from "../../spec/mod.ts";
import { type Datum, describeDatum, inUnits, type Message, NdArray } from "./datum.ts";

export interface Labels {
  readonly field_names?: readonly string[];
  readonly field_units?: readonly string[];
  readonly format_str?: string;
}

/** The wanted names, or all if none is. Throws if one is not there. */
export function picked(wanted: readonly string[] | undefined, all: readonly string[], what: string): readonly string[] {
  const missing = wanted?.find((name) => !all.includes(name));
  if (missing !== undefined) throw new Error(`there is no ${what} "${missing}", only ${listNames(all)}`);
  return wanted?.length ? wanted : all;
}

/** Each field is one value, or a whole column. */
export function fieldsOf({ value, names }: Message): { fields: Datum[]; names?: readonly string[] } {
  if (value instanceof Map) return { fields: [...value.values()], names: [...value.keys()] };
  return { fields: Array.isArray(value) ? value : [value], names };
}

/** With numpy's names for those that have none. */
export function namedFields(message: Message): Map<string, Datum> {
  const { fields, names } = fieldsOf(message);
  return new Map(fields.map((field, index) => [names?.[index] ?? `f${index}`, field]));
}

const isColumn = (field: Datum): field is NdArray | Datum[] => field instanceof NdArray || Array.isArray(field);

/** The columns of a row, a list of columns, a list of rows, a mapping of columns, or an array of two dimensions. */
export function columnsOf(message: Message): NdArray[] {
  const { value } = message;
  const isGrid = value instanceof NdArray && value.shape.length === 2;
  const isRows = Array.isArray(value) && value.length > 0 && value.every(Array.isArray);
  let { fields } = fieldsOf(message);
  if (isGrid || isRows) {
    const rows = isGrid ? value.items().map((row) => (row as NdArray).items()) : value as Datum[][];
    if (rows.some(({ length }) => length !== rows[0].length)) throw new Error("the rows differ in length");
    fields = rows[0]?.map((_, index) => rows.map((row) => row[index])) ?? [];
  }
  const length = fields.filter(isColumn).map((column) => column instanceof NdArray ? column.size : column.length)[0] ??
    1;
  return fields.map((field) => {
    const column = field instanceof NdArray
      ? field
      : NdArray.of(Array.isArray(field) ? field : Array(length).fill(field));
    if (column.size !== length) throw new Error(`a column of ${length} stands beside ${describeDatum(column)}`);
    return column;
  });
}

export function* rowsOf(message: Message): Generator<Datum[]> {
  const { fields } = fieldsOf(message);
  if (!fields.some(isColumn)) return yield fields;
  const columns = columnsOf(message);
  for (let row = 0; row < (columns[0]?.size ?? 0); row++) yield columns.map((column) => column.at(row));
}

/** With these names and this format, and converted to these units. A mapping's fields are picked by their names. */
export function labelled(message: Message, { field_names, field_units, format_str }: Labels): Message {
  if (!field_names && !field_units && !format_str) return message;
  let { value } = message;
  if (value instanceof Map && field_names?.every((name) => (value as Map<string, Datum>).has(name))) {
    value = new Map(field_names.map((name) => [name, (value as Map<string, Datum>).get(name)!]));
  }
  if (value instanceof NdArray && value.shape.length === 2 && (field_names ?? field_units)) value = columnsOf(message);
  const { fields, names: own } = fieldsOf({ ...message, value });
  for (const [key, list] of [["field_names", field_names], ["field_units", field_units]] as const) {
    if (list && list.length !== fields.length && !(fields.length > 0 && fields.every(Array.isArray))) {
      throw new Error(`${key} has ${list.length} entries, but the message has ${fields.length} fields`);
    }
  }
  const names = field_names ?? own;
  const converted = fields.map((field, index) => field_units?.[index] ? inUnits(field, field_units[index]) : field);
  if (value instanceof Map) value = new Map(converted.map((field, index) => [names![index], field]));
  else value = Array.isArray(value) ? converted : converted[0];
  return { ...message, value, names, format: format_str ?? message.format };
}
