/** Equality by content, as tickit's Python has it: 1 equals true, and NaN equals nothing. */
export function sameValue(a: unknown, b: unknown): boolean {
  if (a === b) return true;
  if (typeof a === "boolean") return Number(a) === b;
  if (typeof b === "boolean") return Number(b) === a;
  if (typeof a !== "object" || typeof b !== "object" || a === null || b === null) return false;
  if (a.constructor !== b.constructor) return false;
  if (Array.isArray(a) || ArrayBuffer.isView(a)) {
    const [left, right] = [a as unknown[], b as unknown[]];
    return left.length === right.length && left.every((item, index) => sameValue(item, right[index]));
  }
  if (a instanceof Map || a instanceof Set) return sameValue([...a], [...b as typeof a]);
  if (a instanceof Date) return +a === +b;
  const [left, right] = [a as Record<string, unknown>, b as Record<string, unknown>];
  for (const key in left) if (!Object.hasOwn(right, key) || !sameValue(left[key], right[key])) return false;
  return Object.keys(left).length === Object.keys(right).length;
}
