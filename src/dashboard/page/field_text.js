import { takes } from "./kinds.js";

const NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;

const spaced = (match, text) => text ?? `${match} `;

function numberText(value) {
  // Twelve digits hide the noise of binary fractions.
  const number = Number.isInteger(value) ? value : Number(value.toPrecision(12));
  const [plain, scientific] = [String(number), number.toExponential().replace("+", "")];
  return plain.length > scientific.length + 3 ? scientific : plain;
}

/** A value as it stands in a text field. */
export function toFieldText(value) {
  if (value === null || value === undefined || value.omitted === true) return "";
  if (typeof value === "number") return numberText(value);
  return typeof value === "string" ? value : JSON.stringify(value).replace(/("(?:\\.|[^"\\])*")|[,:]/g, spaced);
}

/** What typed text means under a schema. Text that fits nothing goes as it is, and the server says what is wrong. */
export function fromFieldText(text, schema = {}) {
  if (takes(schema, "string") && !takes(schema, "number", "integer", "array", "object")) return text;
  const trimmed = text.trim();
  if (trimmed === "") return null;
  if (NUMBER.test(trimmed) && (!takes(schema, "array") || takes(schema, "number", "integer"))) {
    return Number.isFinite(Number(trimmed)) ? Number(trimmed) : trimmed;
  }
  try {
    return JSON.parse(takes(schema, "array") && !/^[[{n]/.test(trimmed) ? `[${trimmed}]` : trimmed);
  } catch {
    return trimmed;
  }
}
