import type { Status } from "../../../signals/mod.ts";
import type { Field } from "../pv.ts";

export type Live = Partial<Field>;

/** A numeric field, which takes only finite numbers. */
export function field(read: () => number | boolean, write?: (value: number) => Status | void, more?: Live): Live {
  const checked = (value: unknown): Status | void => {
    if (!Number.isFinite(value)) throw new Error(`${value} is not a finite number`);
    return write!(value as number);
  };
  return { read: () => Number(read()), write: write && checked, ...more };
}

/** A field that reads 0, and acts when it is put anything else. */
export const action = (act: () => Status | void): Live => field(() => 0, (value) => value ? act() : undefined);
