/** C's format strings, which give a table's columns their types and their look. */

import { digitsOf } from "../../spec/mod.ts";
import { COMMA, fits, GROUPED_POINT, POINT, toNumber } from "../text/mod.ts";
import { bytesOf, type Datum, type Dtype, integer, isComplex, isText, numberIn, Scalar, textOf } from "./datum.ts";
import { jsonText } from "./json.ts";

interface Code {
  readonly flags: string;
  readonly width: number;
  readonly precision?: number;
  readonly letter: string;
}

export interface FormatField extends Code {
  readonly dtype: Dtype;
  readonly imaginary?: Code;
}

export interface CFormat {
  readonly fields: readonly FormatField[];
  /** What stands before each field, and after the last. */
  readonly between: readonly string[];
}

const CODE = String.raw`%([-+ #0]*)(\d{0,4})(?:\.(\d{0,2}))?(hh|h|ll|l|L|z|j|I64)?([diuoxXfFeEgGcs])`;
const BITS: Readonly<Record<string, number>> = { hh: 8, h: 16, "": 32 };
const MOST_KEPT = 1000;
const parsed = new Map<string, CFormat>();

function fieldOf([flags, width, precision, length = "", letter]: string[]): FormatField {
  const whole = `${/[di]/.test(letter) ? "" : "u"}int${BITS[length] ?? 64}` as Dtype;
  const dtype = /[cs]/.test(letter) ? "bytes" : /[feg]/i.test(letter) ? "float64" : whole;
  return { flags, width: Number(width), precision: precision === undefined ? undefined : +precision, letter, dtype };
}

/** `%g%+gj` is one complex field. A `%` that starts no code is text. */
export function parseFormat(text: string): CFormat {
  if (parsed.has(text)) return parsed.get(text)!;
  const fields: FormatField[] = [];
  const between = [""];
  const pieces = new RegExp(`${CODE}(?:(?=%\\+)${CODE}j)?|%%|[^]`, "g");
  for (const [all, ...groups] of text.matchAll(pieces)) {
    if (groups[4] === undefined) between[fields.length] += all[0];
    else {
      const field = fieldOf(groups);
      fields.push(groups[9] ? { ...field, dtype: "complex128", imaginary: fieldOf(groups.slice(5)) } : field);
      between.push("");
    }
  }
  if (parsed.size >= MOST_KEPT) parsed.clear();
  return parsed.set(text, { fields, between }).get(text)!;
}

function writeNumber(value: number | bigint, { flags, width, precision, letter }: Code): string {
  const base = "diu".includes(letter) ? 10 : letter === "o" ? 8 : "xX".includes(letter) ? 16 : 0;
  const isWhole = base > 0 && Number.isFinite(Number(value));
  const exact = isWhole && typeof value === "number" ? Math.trunc(value) + 0 : value;
  const size = exact < 0 ? -exact : exact;
  const lower = isWhole
    ? (Number.isSafeInteger(size) ? size : BigInt(size)).toString(base).padStart(precision ?? 0, "0")
    : digitsOf(Math.abs(Number(size)), letter.toLowerCase(), precision);
  const digits = letter < "a" ? lower.toUpperCase() : lower;
  const sign = exact < 0 || Object.is(exact, -0) ? "-" : flags.includes("+") ? "+" : flags.includes(" ") ? " " : "";
  if (flags.includes("-")) return (sign + digits).padEnd(width);
  const zeros = flags.includes("0") && Number.isFinite(Number(value));
  return zeros ? sign + digits.padStart(width - sign.length, "0") : (sign + digits).padStart(width);
}

function writeField(datum: Datum, field: FormatField): string {
  if (field.dtype === "bytes") {
    const text = (isText(datum) ? textOf(datum) : jsonText(datum)).slice(0, field.precision);
    // Widths count bytes.
    const padding = field.width > text.length ? " ".repeat(Math.max(0, field.width - bytesOf(text).length)) : "";
    return field.flags.includes("-") ? text + padding : padding + text;
  }
  const real = writeNumber(datum instanceof Scalar ? datum.value : numberIn(datum), field);
  return field.imaginary
    ? `${real}${writeNumber(datum instanceof Scalar ? datum.imaginary : 0, field.imaginary)}j`
    : real;
}

export function writeFormatted(row: readonly Datum[], format: string): string {
  const { fields, between } = parseFormat(format);
  if (row.length !== fields.length) {
    throw new Error(`the format ${JSON.stringify(format)} has ${fields.length} fields, and ${row.length} came`);
  }
  let text = between[0];
  for (let index = 0; index < row.length; index++) text += writeField(row[index], fields[index]) + between[index + 1];
  return text;
}

const REAL = String.raw`(?:(?:\d+(?:\.\d*)?|\.\d+)(?:[ed][-+]?\d+)?|inf(?:inity)?|nan)`;
const IS_COMPLEX = new RegExp(`^\\(?([-+]?${REAL})([-+]${REAL})j\\)?$`, "i");

/** Undefined for text that is no number. A decimal comma is taken only where it cannot part thousands. */
function realIn(text: string): number | undefined {
  if (fits(text, POINT)) return toNumber(text);
  if (/^[-+]?nan$/i.test(text)) return NaN;
  return fits(text, COMMA) && !fits(text, GROUPED_POINT) ? toNumber(text, COMMA) : undefined;
}

/** The narrowest type that holds what the cell says. */
export function typeOfCell(cell: string): Dtype {
  if (/^[-+]?\d{1,18}$/.test(cell)) return "int64";
  return !cell.includes(",") && realIn(cell) !== undefined ? "float64" : IS_COMPLEX.test(cell) ? "complex128" : "bytes";
}

/** Undefined if the cell does not hold such a value. An empty one is NaN among floats. */
export function readCell(
  cell: string,
  { dtype, letter }: Pick<FormatField, "dtype" | "letter">,
  units = "",
): Datum | undefined {
  if (dtype === "bytes") return bytesOf(cell);
  if (dtype === "str") return cell;
  if (isComplex(dtype)) {
    const [, real = cell, imaginary = "0"] = IS_COMPLEX.exec(cell) ?? [];
    const value = realIn(real);
    return value === undefined ? value : new Scalar(dtype, value, units, realIn(imaginary));
  }
  if (dtype === "float64") {
    const value = cell === "" ? NaN : realIn(cell);
    return value !== undefined && units ? new Scalar(dtype, value, units) : value;
  }
  if (letter === "o") return /^[0-7]+$/.test(cell) ? integer(BigInt(`0o${cell}`), dtype, units) : undefined;
  if (letter === "x" || letter === "X") {
    return /^(0x)?[\da-f]+$/i.test(cell) ? integer(BigInt(`0x${cell.replace(/^0x/i, "")}`), dtype, units) : undefined;
  }
  if (!/^[-+]?\d+(\.0*)?$/.test(cell)) return undefined;
  const value = cell.length < 16 ? Number(cell) : BigInt(cell.split(".")[0]);
  const bits = Number(dtype.replace(/\D+/, ""));
  const least = dtype[0] === "u" ? 0 : -(2 ** (bits - 1));
  return value >= least && value < least + 2 ** bits ? integer(value, dtype, units) : undefined;
}

/** Splits text that was written with a format into its fields' cells; undefined if it does not fit. */
export function cellsByFormat(format: string): (text: string) => string[] | undefined {
  const { fields, between } = parseFormat(format);
  const literal = (text: string): string => text.trim().replace(/[^\w\s]/g, "\\$&").replace(/\s+/g, "\\s+");
  const cells = fields.map(({ dtype }, index) => {
    const gap = between[index + 1];
    const cell = dtype !== "bytes" ? String.raw`[-+\w.]+?` : fields.length === 1 ? "[^]*?" : String.raw`\S+?`;
    return `(${cell})${
      gap !== "" && gap.trim() === "" && index < fields.length - 1 ? "\\s+" : `\\s*${literal(gap)}\\s*`
    }`;
  });
  const pattern = new RegExp(`^\\s*${literal(between[0])}\\s*${cells.join("")}$`);
  return (text) => pattern.exec(text)?.slice(1);
}
