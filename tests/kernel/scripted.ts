import { defineDevice, type Device, type DeviceType, z } from "../../src/mod.ts";
import { type Simulation, Trace } from "../../src/simulation/mod.ts";

export interface Update {
  t: number;
  component: string;
  inputs: Record<string, unknown>;
  outputs: Record<string, unknown>;
}

/** The type "scripted": any inputs, the output `out`, and the given update. */
export function scripted(update: (device: Device) => void | Promise<void>): DeviceType {
  return defineDevice({ type: "scripted", anyInputs: true, outputs: { out: z.unknown() }, update });
}

/** Sends the next of its `values` at each `period` of nanoseconds; null leaves the port out. */
export const sequence = defineDevice({
  type: "sequence",
  params: z.object({ values: z.array(z.unknown()), period: z.number().default(1) }),
  outputs: { out: z.unknown() },
  update({ params: { values, period }, time, outputs, wakeIn }): void {
    outputs.out = values[time / period] ?? undefined;
    if (time / period + 1 < values.length) wakeIn(period);
  },
});

/** A list that grows with each update from now on. */
export function follow({ kernel }: Simulation): Update[] {
  const updates: Update[] = [];
  Trace.follow(kernel, (line) => updates.push(JSON.parse(line)));
  return updates;
}

export async function updatesOf(simulation: Simulation, until?: number): Promise<Update[]> {
  const updates = follow(simulation);
  await simulation.run({ until });
  return updates;
}

export function timesOf(updates: Update[], name: string): number[] {
  return updates.filter(({ component }) => component === name).map(({ t }) => t);
}
