import { floatText } from "../../spec/mod.ts";

/** A number that JSON is to show as a float even when it is whole. */
export class Float {
  constructor(readonly value: number) {}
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
