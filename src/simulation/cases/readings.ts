import { signalFor } from "../../signals/mod.ts";
import { LineFile } from "../../storage/mod.ts";
import type { Simulation } from "../simulation.ts";

/** Writes each signal that is a number, as DEVICE.SIGNAL, and a device's main one also as DEVICE. */
export function writeReadings({ signals, spec, types }: Simulation, path: string): void {
  const readings = new Map<string, unknown>();
  for (const component of spec.components.values().filter(({ unavailable }) => !unavailable)) {
    const main = signalFor("main", component, types.get(component.type)!);
    for (const signal of signals.of(component.name).values()) {
      let value: unknown;
      try {
        value = signal.read();
      } catch {
        // A signal may have nothing to tell yet, or be made to fail.
      }
      if (typeof value !== "number") continue;
      if (signal.name === main) readings.set(component.name, value);
      readings.set(signal.address, value);
    }
  }
  const file = new LineFile(path);
  file.write(JSON.stringify(Object.fromEntries(readings)));
  file.close();
}
