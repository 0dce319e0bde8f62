import process from "node:process";
import { isMapping, refusal, type Sourced, sourced, type z } from "../../spec/mod.ts";
import { holdsMacros, takesText } from "./macros.ts";

/** YAML takes some 20 µs and 1 kB to write or read a value, so more than these are packed. */
const MOST_SPELLED = 10_000;
const MOST_UNPACKED_BYTES = 500 * 2 ** 20;

/** How many values there are; NaN if JSON would lose one. */
function countOf(value: unknown): number {
  if (typeof value === "number") return Number.isFinite(value) ? 1 : NaN;
  const parts = Array.isArray(value) ? value : isMapping(value) ? Object.values(value) : [];
  return parts.reduce((count: number, part) => count + countOf(part), 1);
}

const packed = new WeakMap<object, { $packed: string }>();

/** What a native file must say for this value to be read back as it is, with no other file at hand. */
export function asSelfContained(value: unknown, schema?: z.ZodType): unknown {
  if (typeof value === "object" && value !== null && (packed.has(value) || countOf(value) > MOST_SPELLED)) {
    if (!packed.has(value)) {
      const bytes = process.getBuiltinModule("node:zlib").deflateSync(JSON.stringify(value), { level: 1 });
      packed.set(value, { $packed: bytes.toString("base64") });
    }
    return packed.get(value);
  }
  return holdsMacros(value) && !takesText(schema) ? { $literal: value } : value;
}

export function unpack({ value, at }: Sourced): Sourced {
  try {
    const bytes = process.getBuiltinModule("node:zlib")
      .inflateSync(Uint8Array.fromBase64(value as string), { maxOutputLength: MOST_UNPACKED_BYTES });
    return sourced(JSON.parse(bytes.toString()), at);
  } catch {
    throw refusal(at, "this $packed value is damaged, or above the limit of 500 MiB", "Copy it again, whole.");
  }
}
