import type * as H5 from "npm:h5wasm@0.10.3/node";
import { describeFailure } from "../spec/mod.ts";

export type { H5 };

let h5: typeof H5 | undefined;

/** Must have finished before a file is opened. It takes a third of a second, so only runs that store something call it. */
export async function loadHdf5(): Promise<void> {
  if (h5) return;
  const loaded = await import("npm:h5wasm@0.10.3/node");
  // By default HDF5 prints its errors and carries on.
  (await loaded.ready).activate_throwing_error_handler();
  h5 = loaded;
}

/** The innermost cause in HDF5's error stack, which names the system's error where there is one. */
export function causeOf(thrown: unknown): string {
  const text = describeFailure(thrown);
  return /error message = '([^']*)'/.exec(text)?.[1] ?? [...text.matchAll(/\(\): (.*)/g)].at(-1)?.[1] ?? text;
}

/** The library, once `loadHdf5` has finished. */
export function hdf5(): typeof H5 {
  if (!h5) throw new Error("HDF5 was used before it was loaded");
  return h5;
}
