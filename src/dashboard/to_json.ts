import { isFrame } from "../signals/mod.ts";

function plain(_key: string, value: unknown): unknown {
  if (typeof value === "number") return Number.isFinite(value) ? value : String(value);
  if (typeof value === "bigint") return String(value);
  if (typeof value !== "object" || value === null) return value;
  if (ArrayBuffer.isView(value) || value instanceof Set) return Array.from(value as Iterable<unknown>);
  if (value instanceof Map) return Object.fromEntries(value);
  return isFrame(value) ? { shape: value.shape, dtype: value.dtype } : value;
}

/** JSON for whatever a device may hold. NaN and the infinities become text, and a frame its outline. */
export function toJson(value: unknown): string {
  return JSON.stringify(value, plain) ?? "null";
}
