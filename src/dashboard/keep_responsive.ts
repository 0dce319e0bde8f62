import type { Simulation } from "../simulation/mod.ts";
import type { SpeedMeter } from "./speed_meter.ts";

/** Wall milliseconds between two breaks, each of about one. */
const PERIOD = 40;

/**
 * Gives sockets their turn while the clock runs flat out. The clock rests with `setImmediate`, and the runtime looks at
 * sockets on only every 61st such turn, but always before it waits for a timer. Returns a way to stop.
 */
export function keepResponsive({ kernel, clock }: Simulation, meter: SpeedMeter): () => void {
  let updates = kernel.updates;
  const timer = setInterval(() => {
    const flatOut = kernel.updates > updates && (meter.reached ?? 0) < 0.99 * clock.speed;
    updates = kernel.updates;
    if (flatOut) kernel.hold(new Promise((resolve) => setTimeout(resolve, 1)));
  }, PERIOD);
  return () => clearInterval(timer);
}
