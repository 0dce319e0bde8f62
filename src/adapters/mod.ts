import type { Simulation } from "../simulation/mod.ts";
import type { ComponentSpec } from "../spec/mod.ts";
import type { EpicsOptions, PvListing } from "./epics/mod.ts";
import type { RedisConnector } from "./redis/mod.ts";
import type { Log } from "./transport.ts";

export type { RedisConnector };

/** Opens the listeners that the files ask for, and adds them to the simulation's. */
export async function openDeviceListeners(simulation: Simulation, log: Log): Promise<void> {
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

/** Keeps BEC's keys up to date on a Redis server, and adds that to the simulation's listeners. */
export async function openRedis(simulation: Simulation, url: string, log: Log, password?: string): Promise<void> {
  await (await import("./redis/mod.ts")).serveRedis(simulation, url, log, password);
}

/** Connects to `redis://[[USER]:PASSWORD@]HOST[:PORT][/DB]`, or over TLS to `rediss://…`. */
export async function connectRedis(url: string): Promise<RedisConnector> {
  return await (await import("./redis/mod.ts")).openConnector(url);
}

export async function listPvs(simulation: Simulation): Promise<PvListing[]> {
  return (await import("./epics/mod.ts")).listRecords(simulation);
}
