/** A number that JSON is to show as a float even when it is whole. */
export class Float {
  constructor(readonly value: number) {}
}

/** Exponents have a sign and at least two digits, as in C. */
export const padExponent = (text: string): string => text.replace(/(e[-+])(\d)$/, "$10$2");

/** As Python's `repr` of a float: `3.0`, `1e+17`, `1e-05`. */
export function floatText(value: number): string {
  if (!Number.isFinite(value)) return Number.isNaN(value) ? "nan" : value > 0 ? "inf" : "-inf";
  if (value === 0) return Object.is(value, -0) ? "-0.0" : "0.0";
  const size = Math.abs(value);
  if (size >= 1e16 || size < 1e-4) return padExponent(value.toExponential());
  return Number.isInteger(value) ? `${value}.0` : String(value);
}

const isList = (value: unknown): value is Iterable<unknown> => Array.isArray(value) || ArrayBuffer.isView(value);

/** As Python's `repr`. `integer` tells whether whole numbers are ints. */
export function pythonRepr(value: unknown, integer: boolean): string {
  if (typeof value === "number") return integer && Number.isInteger(value) ? String(BigInt(value)) : floatText(value);
  if (typeof value === "boolean") return value ? "True" : "False";
  if (typeof value === "string") {
    const quote = value.includes("'") && !value.includes('"') ? '"' : "'";
    const escaped = JSON.stringify(value).slice(1, -1).replace(/\\./g, (pair) => pair === '\\"' ? '"' : pair);
    return quote + escaped.replaceAll(quote, `\\${quote}`) + quote;
  }
  if (value === null || typeof value !== "object") return "None";
  if (isList(value)) return `[${Array.from(value, (item) => pythonRepr(item, integer)).join(", ")}]`;
  const entries = Object.entries(value);
  return `{${entries.map(([key, item]) => `${pythonRepr(key, false)}: ${pythonRepr(item, integer)}`).join(", ")}}`;
}

/** As Python's `json.dumps`: ASCII, with a space after each colon and comma. */
export function pythonJson(value: unknown): string {
  if (value instanceof Float) return Number.isFinite(value.value) ? floatText(value.value) : pythonJson(value.value);
  if (typeof value === "number") {
    return Number.isSafeInteger(value) ? String(value) : Number.isFinite(value) ? floatText(value) : `"${value}"`;
  }
  if (isList(value)) return `[${Array.from(value, pythonJson).join(", ")}]`;
  if (typeof value === "object" && value !== null) {
    const entries = Object.entries(value);
    return `{${entries.map(([key, item]) => `${pythonJson(key)}: ${pythonJson(item)}`).join(", ")}}`;
  }
  return JSON.stringify(value ?? null)
    .replace(/[\x7f-\uffff]/g, (wide) => `\\u${wide.charCodeAt(0).toString(16).padStart(4, "0")}`);
}
