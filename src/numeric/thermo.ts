import { core, exchange } from "./core.ts";

/** cp/R, h/RT and s/R of an ideal gas at the reference pressure, from seven NASA coefficients. */
export function nasa7(coefficients: readonly number[], kelvin: number): [cp: number, h: number, s: number] {
  exchange().set(coefficients);
  core.nasa7_at(kelvin);
  const [cp, h, s] = exchange();
  return [cp, h, s];
}
