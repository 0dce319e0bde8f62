import { LineFile } from "../../storage/mod.ts";
import type { Simulation } from "../simulation.ts";

/** Writes each signal that is a number, as DEVICE.SIGNAL, and a device's main one also as DEVICE. */
export function writeReadings({ signals, spec, types }: Simulation, path: string): void {
  const readings = new Map<string, unknown>();
  for (const { name, type, unavailable, portNames } of spec.components.values()) {
    const { main = "" } = types.get(type) ?? {};
    for (const signal of unavailable ? [] : signals.of(name).values()) {
      let value: unknown;
      try {
        value = signal.read();
      } catch {
        // A signal may have nothing to tell yet, or be made to fail.
      }
      if (typeof value !== "number") continue;
      if (signal.name === (portNames?.[main] ?? main)) readings.set(name, value);
      readings.set(signal.address, value);
    }
  }
  const file = new LineFile(path);
  file.write(JSON.stringify(Object.fromEntries(readings)));
  file.close();
}
