/** Brings a message to the form that a channel declares: its format, datatype, names and units. */

import { sizeOfShape } from "../../numeric/mod.ts";
import type { Channel, Datatype } from "../../spec/mod.ts";
import {
  asType,
  cellsByFormat,
  columnsOf,
  type Datum,
  describeDatum,
  type Dtype,
  dtypeOf,
  fieldsOf,
  inUnits,
  isInteger,
  isText,
  isTextType,
  labelled,
  type Message,
  NdArray,
  numberIn,
  parseFormat,
  readCell,
  textOf,
  toPlain,
} from "../../storage/mod.ts";

export type Shape = Pick<Channel, "format_str" | "field_names" | "field_units" | "as_array" | "datatype">;

/** A row of one field stands for that field. */
export const unwrapped = (datum: Datum): Datum => Array.isArray(datum) && datum.length === 1 ? datum[0] : datum;

const SIMPLE: Readonly<Record<string, Dtype>> = { boolean: "bool", number: "float64", integer: "int", string: "str" };

/** The type of a scalar or of an array's items, if the datatype says. A precision is in bytes, or in older files bits. */
export function dtypeFor({ type, subtype, precision }: Datatype): Dtype | undefined {
  if (!subtype && type && SIMPLE[type]) return SIMPLE[type];
  const kind = subtype ?? type;
  if (kind === "bytes" || kind === "string" || kind === "unicode") return kind === "unicode" ? "str" : "bytes";
  if (!["float", "int", "uint", "complex"].includes(kind!)) return undefined;
  const bits = !precision ? (kind === "complex" ? 128 : 64) : precision > 16 ? precision : 8 * precision;
  return `${kind}${
    kind === "float" ? Math.min(64, Math.max(32, bits)) : Math.min(bits, kind === "complex" ? 128 : 64)
  }` as Dtype;
}

function check(isSound: boolean, datum: Datum, wanted: string): void {
  if (!isSound) throw new Error(`${describeDatum(datum)} came, but the datatype asks for ${wanted}`);
}

function asList(datum: Datum, { items, allowSingular, minItems = 0, maxItems = Infinity }: Datatype): Datum[] {
  const { fields } = fieldsOf({ value: datum instanceof NdArray ? datum.items() : datum });
  check(allowSingular === true || !dtypeOf(datum) || datum instanceof NdArray, datum, "a list");
  const [least, most] = Array.isArray(items) ? [items.length, items.length] : [minItems, maxItems];
  check(fields.length >= least && fields.length <= most, fields, `${fields.length < least ? least : most} items`);
  return fields.map((item, at) => items ? conformed(item, Array.isArray(items) ? items[at] : items as Datatype) : item);
}

function asMapping(datum: Datum, { properties = {}, additionalProperties: others = true, required }: Datatype): Datum {
  check(datum instanceof Map, datum, "a mapping");
  const entries = [...datum as Map<string, Datum>];
  for (const key of required ?? []) check(entries.some(([name]) => name === key), datum, `the key "${key}"`);
  return new Map(entries.map(([key, item]) => {
    const schema = Object.hasOwn(properties, key) ? properties[key] : others;
    check(schema !== false, datum, `no key "${key}"`);
    return [key, typeof schema === "object" ? conformed(item, schema) : item];
  }));
}

/** Converts what can be converted without loss, and throws for the rest. */
export function conformed(given: Datum, schema: Datatype): Datum {
  const { type, units, minimum, maximum } = schema;
  const dtype = dtypeFor(schema);
  let datum = type === "array" || type === "any" || !type && !units ? given : unwrapped(given);
  if (units) datum = inUnits(datum, units);
  if (type === "array") return asList(datum, schema);
  if (type === "object") return asMapping(datum, schema);
  if (type === "null") check(datum === null, datum, "nothing");
  if (type === "1darray" || type === "ndarray") {
    const array = datum instanceof NdArray ? datum : NdArray.of([datum].flat(2));
    const shape = schema.shape ?? (schema.length === undefined ? array.shape : [schema.length]);
    check(array.size === sizeOfShape(shape), datum, shape.join(" × "));
    return dtype ? asType(array.with({ shape }), dtype) : array.with({ shape });
  }
  // Bytes are yggdrasil's default, under which anything passes.
  if (dtype && !(dtype === "bytes" && !isText(datum))) {
    check(!(datum instanceof NdArray), datum, "one value");
    datum = asType(datum, dtype);
  }
  if (minimum !== undefined) check(numberIn(datum) >= minimum, datum, `at least ${minimum}`);
  if (maximum !== undefined) check(numberIn(datum) <= maximum, datum, `at most ${maximum}`);
  if (schema.enum) check(schema.enum.includes(toPlain(datum)), datum, `one of ${schema.enum.join(", ")}`);
  return datum;
}

/** As a row or columns of the format's types. Text that is to be several fields is read by the format. */
function formatted(message: Message, format: string): Message {
  const { fields: codes } = parseFormat(format);
  const { value } = message;
  if (isText(value) && codes[0]?.dtype !== "bytes" || isText(value) && codes.length > 1) {
    const row = cellsByFormat(format)(textOf(value))?.map((cell, at) => readCell(cell, codes[at]));
    return row && !row.includes(undefined) ? { ...message, value: row as Datum[], format } : message;
  }
  const { fields: given, names } = fieldsOf(message);
  const isRow = value instanceof NdArray && value.shape.length === 1 && codes.length > 1;
  const isGrid = value instanceof NdArray && value.shape.length === 2 || given.some(Array.isArray);
  const fields = isRow ? value.items() : isGrid ? columnsOf(message) : given;
  if (fields.length !== codes.length) {
    throw new Error(`the format ${JSON.stringify(format)} has ${codes.length} fields, but ${fields.length} came`);
  }
  const typed = fields.map((field, at) => {
    const { dtype, width } = codes[at];
    if (isTextType(dtype) && field instanceof NdArray) return NdArray.of(field.flat(), dtype, width || 1);
    // Python prints any value under %s, and any number under %d.
    const isLoose = isTextType(dtype)
      ? !isText(field)
      : isInteger(dtype) && typeof field === "number" && field % 1 !== 0;
    return isLoose ? (isTextType(dtype) ? field : asType(Math.trunc(field as number), dtype)) : asType(field, dtype);
  });
  return { ...message, value: typed, names, format };
}

export function isPlain({ format_str, field_names, field_units, as_array, datatype }: Shape): boolean {
  return !(format_str || field_names || field_units || as_array || datatype);
}

export function shaped<Item extends Message>(given: Item, shape: Shape): Item {
  const { format_str, as_array, datatype } = shape;
  let message = labelled(given, { field_names: shape.field_names, field_units: shape.field_units });
  if (format_str) message = formatted(message, format_str);
  if (as_array && !isText(message.value)) {
    message = { ...message, names: fieldsOf(message).names, value: columnsOf(message) };
  }
  if (!datatype) return message as Item;
  const { names, value } = message;
  const isKeyed = datatype.type === "object" && names && Array.isArray(value);
  const source = isKeyed ? new Map(names.map((name, at) => [name, value[at]])) : value;
  const items = [datatype.items].flat();
  const titles = Array.isArray(datatype.items) && items.every((item) => item?.title)
    ? items.map((item) => item!.title!)
    : names;
  const form = datatype.type === "ply" || datatype.type === "obj" ? datatype.type : isKeyed ? undefined : message.form;
  return { ...message, value: conformed(source, datatype), names: titles, form } as Item;
}
