import { type Simulation, Trace } from "../simulation/mod.ts";
import type { Log } from "./transport.ts";

/** Opens the listeners that the files ask for, and adds them to the simulation's. */
export async function openDeviceListeners(simulation: Simulation, log: Log): Promise<void> {
  if (log.debug) Trace.follow(simulation.kernel, log.debug);
  if (!simulation.spec.components.values().some(({ listeners }) => listeners)) return;
  await (await import("./open_listeners.ts")).openListeners(simulation, log);
}
