import type { Simulation } from "../simulation/mod.ts";

/** Opens the listeners that the files ask for, and adds them to the simulation's. */
export async function openDeviceListeners(_simulation: Simulation, _log: (line: string) => void): Promise<void> {}
