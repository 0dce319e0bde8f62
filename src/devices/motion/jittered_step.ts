import type { Random } from "../../kernel/mod.ts";

/** One step of a motor that moves as BEC's simulated positioner does: a fixed stride, blurred by the tolerance. */
export function jitteredStep(
  position: number,
  setpoint: number,
  stride: number,
  tolerance: number,
  random: Random,
): { position: number; arrived: boolean } {
  const jitter = (): number => tolerance * (2 * random.uniform() - 1);
  const direction = Math.sign(setpoint - position);
  let next = position + direction * stride + jitter();
  if ((next - setpoint) * direction > 0) next = setpoint + jitter();
  // The relative part is that of numpy's isclose.
  const arrived = Math.abs(setpoint - next) <= tolerance + 1e-5 * Math.abs(next);
  return { position: arrived && tolerance === 0 ? setpoint : next, arrived };
}
