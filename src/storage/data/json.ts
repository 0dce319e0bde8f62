import { floatText } from "../../spec/mod.ts";
import { parseJson } from "../text/mod.ts";
import { type Datum, isComplex, isInteger, isText, NdArray, Scalar, textOf, toDatum } from "./datum.ts";

export interface JsonStyle {
  /** Without it, the text is one line. */
  readonly indent?: string;
  readonly sorted?: boolean;
}

export const byKey = ([a]: readonly [string, unknown], [b]: readonly [string, unknown]): number =>
  a < b ? -1 : +(a > b);

/** The shortest decimal that is the same float32, so that 1.1 is not written as 1.100000023841858. */
export function shortest({ dtype, value }: Scalar): number {
  for (let digits = 1; dtype === "float32" && digits <= 9; digits++) {
    const tried = Number(Number(value).toPrecision(digits));
    if (Math.fround(tried) === Math.fround(Number(value))) return tried;
  }
  return Number(value);
}

/** As Python writes it: `1.0` stays a float, and NaN and Infinity are spelled out. Units are left off. */
export function jsonText(datum: Datum, style: JsonStyle = {}, margin = "\n"): string {
  if (isText(datum)) {
    const escape = (wide: string): string => `\\u${wide.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0")}`;
    return JSON.stringify(textOf(datum)).replace(/[\x80-\uffff]/g, escape);
  }
  if (typeof datum === "number") return Number.isFinite(datum) ? floatText(datum) : String(datum);
  if (datum === null || typeof datum === "boolean") return String(datum);
  if (datum instanceof Scalar) {
    if (isComplex(datum.dtype)) return jsonText([Number(datum.value), datum.imaginary], style, margin);
    return isInteger(datum.dtype) ? String(datum.value) : jsonText(shortest(datum));
  }
  const [outer, inner] = style.indent === undefined ? ["", ""] : [margin, margin + style.indent];
  if (datum instanceof Map) {
    const entries = (style.sorted ? [...datum].sort(byKey) : [...datum])
      .map(([key, item]) => `${inner}${jsonText(key)}:${inner && " "}${jsonText(item, style, inner)}`);
    return `{${entries.join(",")}${entries.length > 0 ? outer : ""}}`;
  }
  const items = (datum instanceof NdArray ? datum.items() : datum).map((item) => inner + jsonText(item, style, inner));
  // yggdrasil closes an array of numbers on its last item's line, and a list on a line of its own.
  return `[${items.join(",")}${items.length > 0 && Array.isArray(datum) ? outer : ""}]`;
}

/** Tells `1` from `1.0`, and takes Python's NaN and Infinity. */
export function readJson(text: string): Datum {
  return toDatum(parseJson(text, BigInt));
}
