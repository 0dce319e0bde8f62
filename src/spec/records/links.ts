import { type FieldValue, parseNumber } from "./field_values.ts";

/** A link to a field of a record. */
export interface RecordLink {
  readonly kind: "record";
  readonly record: string;
  readonly field: string;
  readonly process: "NPP" | "PP" | "CA" | "CP" | "CPP";
  /** How much of the other end's alarm it carries. */
  readonly alarm: "NMS" | "MS" | "MSS" | "MSI";
}

export type FieldLink =
  | RecordLink
  | { readonly kind: "constant"; readonly value: FieldValue }
  /** It is empty, or leads to hardware. */
  | { readonly kind: "none" };

const NONE: FieldLink = { kind: "none" };

/** A PV's name as its record and field. `rec`, `rec.` and `rec.VAL` are one. */
export function splitPvName(name: string): [record: string, field: string] {
  const [, record, field] = /^(.*)\.([A-Z\d]*\$?)$/s.exec(name) ?? [name, name];
  return [record, !field ? "VAL" : field === "$" ? "VAL$" : field];
}

function constantIn(json: string): FieldLink {
  try {
    const value: unknown = JSON.parse(/^\{\s*"?const"?\s*:(.*)\}$/s.exec(json)?.[1] ?? json);
    const plain = [value].flat().every((item) => typeof item === "number" || typeof item === "string");
    return plain ? { kind: "constant", value: value as FieldValue } : NONE;
  } catch {
    // Other links in braces name drivers.
    return NONE;
  }
}

export function parseLink(given: string): FieldLink {
  const text = given.trim();
  if (/^($|[@#])/.test(text)) return NONE;
  if (/^["[{]/.test(text)) return constantIn(text);
  const value = parseNumber(text);
  if (value !== undefined) return { kind: "constant", value };
  const [name, ...options] = text.split(/\s+/);
  // Old databases join the options to the name with dots.
  const [, bare, joined] = /^(.*?)((?:\.(?:N?PP|CPP?|CA|N?MS|MS[SI]))*)$/.exec(name)!;
  const words = [joined, ...options].flatMap((option) => option.split(/[.,]/));
  const [record, field] = splitPvName(bare);
  return {
    kind: "record",
    record,
    field: field.replace("$", ""),
    process: (["CPP", "CP", "CA", "PP"] as const).find((word) => words.includes(word)) ?? "NPP",
    alarm: (["MSS", "MSI", "MS"] as const).find((word) => words.includes(word)) ?? "NMS",
  };
}
