import { type ScanControl, toScanSpec } from "../acquisition/mod.ts";
import { type SignalEvent, toFaultSpec } from "../signals/mod.ts";
import { checked } from "../spec/mod.ts";
import type { Simulation } from "./simulation.ts";

type Plain = Record<string, unknown>;

/** All that can be done to a run from outside. Journals store these shapes, so a change needs a new format version. */
export type OutsideEvent =
  | SignalEvent
  | ScanControl
  | { readonly scans: readonly Plain[] }
  | { readonly fault: Plain }
  | { readonly clear: number }
  /** A what-if: parameters that are no signals, already checked. */
  | { readonly change: string; readonly params: Plain };

/** Does it again. HDF5 must have been loaded. */
export function apply(event: OutsideEvent, simulation: Simulation): void {
  const { signals, faults, kernel } = simulation;
  if ("write" in event) signals.get(event.write).write(event.value);
  else if ("interrupt" in event) signals.interrupt(event.interrupt);
  else if ("scans" in event) simulation.startScansNow(event.scans.map((scan) => checked(scan, toScanSpec)));
  else if ("scan" in event) simulation.activeScan?.control(event);
  else if ("fault" in event) faults.inject(checked(event.fault, toFaultSpec));
  else if ("clear" in event) faults.clear(event.clear);
  else {
    simulation.fromOutside(event);
    const component = kernel.components.get(event.change)!;
    component.changeParams(event.params);
    kernel.interrupt(component);
  }
}
