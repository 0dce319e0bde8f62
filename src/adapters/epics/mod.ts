import type { Simulation } from "../../simulation/mod.ts";
import { loadHdf5 } from "../../storage/mod.ts";
import type { Log } from "../transport.ts";
import { type Environment, readSettings } from "./ca/settings.ts";
import { Ioc } from "./ioc.ts";
import { EpicsListener } from "./listener.ts";
import { connectRemoteLinks } from "./remote_links.ts";

export interface EpicsOptions {
  /** With false no port is opened, and only the links from records to other PVs are kept up. */
  readonly listen?: boolean;
  /** Where clients may have files written, besides the simulation's folder and the temporary one. */
  readonly folders?: readonly string[];
  /** In place of the process's own. */
  readonly environment?: Environment;
}

/** One line of `beamtwin pvs`. */
export interface PvListing {
  readonly name: string;
  readonly record: string;
  readonly type: string;
  readonly count: number;
  readonly writable: boolean;
  readonly device: string;
  readonly signal?: string;
}

export async function serveEpics(simulation: Simulation, log: Log, options: EpicsOptions): Promise<void> {
  const { listen = true, folders, environment = Deno.env.toObject() } = options;
  const ioc = new Ioc(simulation, folders);
  connectRemoteLinks(simulation, ioc);
  if (ioc.hasDetectors) await loadHdf5();
  if (!listen || ioc.directory.size === 0) return;
  const listener = new EpicsListener(simulation, ioc, readSettings(environment), log);
  await listener.open();
  simulation.listeners.push(listener);
}

export function listRecords(simulation: Simulation): PvListing[] {
  const { directory } = new Ioc(simulation);
  return Array.from(directory, ([name, { device, signal }]) => {
    const { owner, field } = directory.find(name)!;
    return {
      name,
      record: owner.type,
      type: field.base,
      count: field.count ?? 1,
      writable: !!field.write,
      device,
      signal,
    };
  });
}
