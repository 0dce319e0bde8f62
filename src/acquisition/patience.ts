import type { Signal } from "../signals/mod.ts";
import { NS_PER_SECOND } from "../spec/mod.ts";

/** The nanoseconds after which something that should take `expected` is given up, so that a fault cannot hang a scan. */
export function patienceFor(expected: number | undefined): number | undefined {
  return expected === undefined ? undefined : Math.ceil(2 * expected) + 10 * NS_PER_SECOND;
}

/** At most about the nanoseconds that a motor needs to get to `target`. Undefined for an axis that is no motor. */
export function travelTime(
  { setpoint, readback }: { readonly setpoint: Signal; readonly readback: Signal },
  target: number,
): number | undefined {
  const { velocity, acceleration_time, update_period } = setpoint.component.params as Record<string, number>;
  if (setpoint === readback) return undefined;
  // The readback alone would do, were it never frozen or forced.
  const distance = Math.max(Math.abs(target - Number(readback.read())), Math.abs(target - Number(setpoint.read())));
  const time = distance / velocity * NS_PER_SECOND + 2 * acceleration_time + update_period;
  return Number.isFinite(time) ? time : undefined;
}
