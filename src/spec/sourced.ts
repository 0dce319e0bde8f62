import type { Place } from "./problems.ts";

/** A plain value that remembers where it and each of its parts were written. */
export interface Sourced {
  readonly value: unknown;
  readonly at?: Place;
  /** Where its key stands, for an entry of a mapping. */
  readonly keyAt?: Place;
  /** A mapping's entries, or a list's items under "0", "1", … */
  readonly parts?: ReadonlyMap<string, Sourced>;
  /** A scalar as it was spelled, since `1`, `1.0` and `01` can mean different things. */
  readonly spelling?: string;
  /** An earlier entry under the same key, where the dialect keeps both. */
  readonly repeats?: Sourced;
  /** A YAML tag that the dialect acts on, such as `!include`. */
  readonly tag?: string;
}

export function isMapping(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && Object.getPrototypeOf(value) === Object.prototype;
}

/** A mapping of the entries that are defined. */
export function sourcedMap(entries: Iterable<readonly [string, Sourced | undefined]>, at?: Place): Sourced {
  const parts = new Map<string, Sourced>();
  for (const [key, part] of entries) if (part) parts.set(key, part);
  return { value: Object.fromEntries(Array.from(parts, ([key, part]) => [key, part.value])), at, parts };
}

/** Lists with more values than this are data, such as a table's rows, and a part for each would double their cost. */
const MOST_PARTS = 20_000;

/** The parts of a mapping or a list, also of a list that is too long to have been given any. */
export function partsOf({ value, at, parts }: Sourced): ReadonlyMap<string, Sourced> {
  const entries = !parts && (isMapping(value) || Array.isArray(value)) ? Object.entries(value) : [];
  return parts ?? new Map(entries.map(([key, part]) => [key, sourced(part, at)]));
}

/** A value that was said all in one place. */
export function sourced(value: unknown, at?: Place): Sourced {
  const isData = Array.isArray(value) && value.length * (Array.isArray(value[0]) ? value[0].length : 1) > MOST_PARTS;
  if (isData || !isMapping(value) && !Array.isArray(value)) return { value, at };
  return { value, at, parts: partsOf({ value, at }) };
}

/** Lays `later` over `earlier`: mappings merge key by key, null takes an earlier key away, and all else is replaced. */
export function merged(earlier: Sourced | undefined, later: Sourced): Sourced {
  if (!earlier?.parts || !later.parts || !isMapping(earlier.value) || !isMapping(later.value)) return later;
  const parts = new Map(earlier.parts);
  for (const [key, part] of later.parts) {
    if (part.value === null && parts.has(key)) parts.delete(key);
    else parts.set(key, merged(parts.get(key), part));
  }
  return { ...sourcedMap(parts, earlier.at), keyAt: earlier.keyAt };
}

/** Whether lists and mappings lie more than `levels` deep in a value, so that a walk over it could run out of stack. */
export function isNestedBeyond(levels: number, value: unknown): boolean {
  if (typeof value !== "object" || value === null) return false;
  return levels === 0 || Object.values(value).some((part) => isNestedBeyond(levels - 1, part));
}
