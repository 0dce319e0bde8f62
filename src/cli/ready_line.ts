import type { Simulation } from "../simulation/mod.ts";
import { printable } from "../spec/mod.ts";
import { counted } from "./terminal.ts";

/** What scripts wait for: it tells where everything listens. */
export function readyLine({ kernel, listeners }: Simulation): string {
  const places = listeners.map(({ device, protocol, address }) => `${device ?? protocol} on ${address}`);
  return printable(`ready: ${[counted(kernel.components.size, "device"), ...places].join("; ")}`);
}
