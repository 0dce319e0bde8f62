import { type Simulation, Trace } from "../simulation/mod.ts";
import type { ComponentSpec } from "../spec/mod.ts";
import type { EpicsOptions, PvListing } from "./epics/mod.ts";
import type { Log } from "./transport.ts";

/** Opens the listeners that the files ask for, and adds them to the simulation's. */
export async function openDeviceListeners(simulation: Simulation, log: Log): Promise<void> {
  if (log.debug) Trace.follow(simulation.kernel, log.debug);
  if (!simulation.spec.components.values().some(({ listeners }) => listeners)) return;
  await (await import("./open_listeners.ts")).openListeners(simulation, log);
}

/** Serves the devices that have PV names, if there are any, and adds that listener to the simulation's. */
export async function openEpics(simulation: Simulation, log: Log, options: EpicsOptions = {}): Promise<void> {
  const wanted = ({ type, epics, epicsPrefix }: ComponentSpec): unknown =>
    type === "record" || options.listen !== false && (epics || epicsPrefix !== undefined);
  if (!simulation.spec.components.values().some(wanted)) return;
  await (await import("./epics/mod.ts")).serveEpics(simulation, log, options);
}

export async function listPvs(simulation: Simulation, log: Log): Promise<PvListing[]> {
  return (await import("./epics/mod.ts")).listRecords(simulation, log);
}
