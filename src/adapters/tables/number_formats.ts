import type { NumberFormat } from "../../config/mod.ts";
import { digitsOf } from "../../spec/mod.ts";

const DECIMAL = /^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i;

const view = new DataView(new ArrayBuffer(8));

/** NaN for anything but a decimal number. */
export function decimalIn(text: string): number {
  return DECIMAL.test(text.trim()) ? Number(text) : NaN;
}

/** The number as text, or as bytes with one character for each. */
export function writeNumber(value: number, format: NumberFormat): string {
  if (format.kind === "bytes") {
    const { type, bits, littleEndian } = format;
    const least = type === "Int" ? -(2 ** (bits - 1)) : 0;
    const fitted = type === "Float" ? value : Math.min(Math.max(Math.round(value), least), least + 2 ** bits - 1);
    view[`set${type}${bits}` as "setUint16"](0, fitted, littleEndian);
    return String.fromCharCode(...new Uint8Array(view.buffer, 0, bits / 8));
  }
  const { plus, zeros, width, precision, letter } = format;
  const lower = digitsOf(Math.abs(value), letter.toLowerCase(), precision);
  const digits = letter === "X" || letter === "E" ? lower.toUpperCase() : lower;
  const negative = /[dxX]/.test(letter) ? value < 0 && digits !== "0" : value < 0 || Object.is(value, -0);
  const sign = negative ? "-" : plus ? "+" : "";
  return zeros ? sign + digits.padStart(width - sign.length, "0") : (sign + digits).padStart(width);
}

/** The number in a part of a command. Throws if there is none. */
export function readNumber(text: string, format: NumberFormat): number {
  if (format.kind === "bytes") {
    const { type, bits, littleEndian } = format;
    if (text.length !== bits / 8) throw new Error(`${text.length} bytes came for a number of ${bits / 8}`);
    for (let index = 0; index < text.length; index++) view.setUint8(index, text.charCodeAt(index));
    return view[`get${type}${bits}` as "getUint16"](0, littleEndian);
  }
  const hex = format.letter.toLowerCase() === "x";
  const value = hex ? /^[-+]?(0x)?[\da-f]+$/i.test(text) ? parseInt(text, 16) : NaN : decimalIn(text);
  if (Number.isNaN(value)) throw new Error(`"${text.slice(0, 40)}" is not a number`);
  return value;
}
