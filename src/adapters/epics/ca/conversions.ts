import { BASE_TYPES, type BaseType, castNumber, digitsOf, parseNumber, toFieldValue } from "../../../spec/mod.ts";
import type { Field, Properties, Value } from "../pv.ts";
import { readText } from "./messages.ts";

/** A float as EPICS base prints it with a record's PREC. */
function floatText(value: number, precision: number, base: BaseType): string {
  const [largest, mostDigits, margin] = base === "FLOAT" ? [1e8 - 1, 12, 6] : [1e16, 17, 7];
  const size = Math.abs(value);
  const sign = value < 0 ? "-" : "";
  if (precision < 0 || precision > 8 || size > largest) {
    const digits = precision < 0 ? mostDigits : Math.min(precision, mostDigits);
    return (sign + digitsOf(size, "e", digits)).padStart(digits + margin);
  }
  if (Number.isNaN(value) || size > 1e7) return sign + digitsOf(size, "f", Math.min(precision, 3));
  // Base takes one digit more than it shows, and rounds half up from that.
  const scale = 10 ** precision;
  const fraction = Math.trunc((Math.trunc(castNumber(base, size % 1 * (scale * 10))) + 5) / 10);
  const whole = `${sign}${Math.trunc(size) + Number(fraction >= scale)}`;
  return precision === 0 ? whole : `${whole}.${String(fraction % scale).padStart(precision, "0")}`;
}

/** One element as DBR_STRING gives it. */
export function elementText(element: number | string, base: BaseType, { precision = 6, choices }: Properties): string {
  if (typeof element === "string") return element;
  if (base === "ENUM" && choices?.length) {
    return choices[element] ?? (element < 16 && choices.length > 2 ? "" : "Illegal Value");
  }
  return base === "DOUBLE" || base === "FLOAT" ? floatText(element, precision, base) : String(element);
}

/** The elements of a value, as numbers unless text is wanted. Undefined if text in it is not a number. */
export function elementsOf(
  value: Value,
  { base, count = 1 }: Field,
  wanted: BaseType,
): ArrayLike<number | string> | undefined {
  if (typeof value === "string" && base === "CHAR") return new TextEncoder().encode(`${value}\0`).subarray(0, count);
  const elements = typeof value === "object" ? value : [value];
  if (wanted === "STRING" || typeof elements[0] !== "string") return elements;
  const numbers = (elements as string[]).map((text) => text.trim() === "" ? 0 : parseNumber(text));
  return numbers.some((number) => number === undefined || wanted === "ENUM" && !Number.isInteger(number))
    ? undefined
    : numbers as number[];
}

const ELEMENTS = {
  SHORT: [2, "getInt16"],
  FLOAT: [4, "getFloat32"],
  ENUM: [2, "getUint16"],
  CHAR: [1, "getUint8"],
  LONG: [4, "getInt32"],
  DOUBLE: [8, "getFloat64"],
} as const;

/** The elements of a put. Undefined if the payload is too short for them, though the last text may be cut short. */
export function readElements(type: number, count: number, payload: Uint8Array): number[] | string[] | undefined {
  const base = BASE_TYPES[type];
  if (base === "STRING") {
    if (payload.length <= 40 * (count - 1)) return undefined;
    return Array.from({ length: count }, (_, index) => readText(payload.subarray(40 * index, 40 * index + 40)));
  }
  const [size, get] = ELEMENTS[base];
  if (payload.length < size * count) return undefined;
  const view = new DataView(payload.buffer, payload.byteOffset);
  const elements: number[] = [];
  for (let index = 0; index < count; index++) elements.push(view[get](size * index));
  return elements;
}

/** What the elements of a put, which came as type `from`, mean to a field. Throws if they mean nothing. */
export function valueFor(field: Field, elements: readonly (number | string)[], from: BaseType): Value {
  const { base, count = 1, isText } = field;
  const [first] = elements;
  if (isText) {
    return typeof first === "string" ? first : readText(Uint8Array.from(elements.slice(0, count - 1) as number[]));
  }
  if (count === 1 && first === undefined) throw new Error("the put has no value");
  const { choices, precision }: Properties = (base === "ENUM" || base === "STRING") && field.properties?.() || {};
  const converted = elements.slice(0, count).map((element) => {
    // Empty text is 0 only to a single number.
    const lacking = element === "" && base !== "STRING" && (count > 1 || choices?.includes("") === false);
    const given = base === "STRING" ? elementText(element, from, { precision }) : element;
    const value = lacking ? undefined : toFieldValue({ base, choices }, given);
    // As in EPICS base, a record's own states may be passed by number. A menu's may not.
    if (value !== undefined && (field.alarmed || !choices || value in choices)) return value;
    throw new Error(`"${element}" is not ${choices?.length ? `one of ${choices.join(", ")}` : "a number"}`);
  });
  return count === 1 ? converted[0] : converted as number[];
}
