import type { BaseType, FieldType } from "./field_table.ts";
import { fieldsOf, STATES } from "./record_types.ts";

/** A choice is its index. Only a waveform's VAL is a list. */
export type FieldValue = number | string | readonly number[] | readonly string[];
export type FieldValues = Readonly<Record<string, FieldValue>>;
/** Reads the fields of one record. */
export type FieldReader = (field: string) => FieldValue;

/** What clients see for each FTVL. */
const ELEMENT_TYPES = "STRING CHAR CHAR SHORT LONG LONG DOUBLE DOUBLE DOUBLE FLOAT DOUBLE ENUM".split(
  " ",
) as BaseType[];

/** A number as C's `strtod` reads it, with nothing after it; undefined for other text. */
export function parseNumber(text: string): number | undefined {
  const [, sign, body] =
    /^\s*([-+]?)(0x[\da-f]+|(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?|nan|inf(?:inity)?)\s*$/i.exec(text) ?? [];
  if (body === undefined) return undefined;
  return (sign === "-" ? -1 : 1) * (/^inf/i.test(body) ? Infinity : Number(body));
}

/** A number as that type holds it: truncated and wrapped, as C's casts do on x86. */
export function castNumber(base: BaseType, value: number): number {
  if (base === "DOUBLE" || base === "STRING") return value;
  if (base === "FLOAT") return Math.fround(value);
  const whole = Math.abs(value) < 2 ** 31 ? value | 0 : -(2 ** 31);
  return base === "LONG" ? whole : base === "SHORT" ? whole << 16 >> 16 : whole & (base === "ENUM" ? 0xffff : 0xff);
}

/** The text that fits in `size` bytes of UTF-8 with a closing NUL. */
export function fitText(text: string, size: number): string {
  if (3 * text.length < size) return text;
  return text.slice(0, new TextEncoder().encodeInto(text, new Uint8Array(size - 1)).read);
}

/** One value as a field of that type holds it; undefined for text that is neither a number nor one of its choices. */
export function toFieldValue(
  { base, size = 40, choices }: FieldType,
  value: number | string,
): number | string | undefined {
  if (base === "STRING") return fitText(String(value), size);
  if (typeof value === "number") return castNumber(base, value);
  if (choices?.includes(value)) return choices.indexOf(value);
  const number = value.trim() === "" ? 0 : parseNumber(value);
  if (number === undefined || choices?.length && !(number in choices)) return undefined;
  return castNumber(base, number);
}

/** A field's type, where other fields of its record decide it. Undefined if the record has no such field. */
export function typeOfField(type: string, field: string, read: FieldReader): FieldType | undefined {
  const definition = fieldsOf(type).get(field);
  if (field !== "VAL") return definition;
  if (type === "waveform") return { base: ELEMENT_TYPES[read("FTVL") as number] };
  if (definition!.base !== "ENUM") return definition;
  const names = (type.startsWith("mbb") ? STATES.map((state) => `${state}ST`) : ["ZNAM", "ONAM"]).map(read) as string[];
  const count = type.startsWith("mbb") ? names.findLastIndex(Boolean) + 1 : names[0] && !names[1] ? 1 : 2;
  // An mbbo without states is a plain number.
  if (type === "mbbo" && count === 0 && !STATES.some((state) => read(`${state}VL`))) return { base: "LONG" };
  return { base: "ENUM", choices: names.slice(0, count) };
}
