import { deviceFaults, type Role, signalFor } from "../../signals/mod.ts";
import type { Simulation } from "../../simulation/mod.ts";
import { type ComponentSpec, z } from "../../spec/mod.ts";
import type { Route } from "../route.ts";
import { describeSignal, signalShape } from "./signals.ts";

function describeDevice(spec: ComponentSpec, { types, kernel, signals }: Simulation): Record<string, unknown> {
  const { name, type, tags = [], unavailable } = spec;
  if (unavailable) return { name, type, description: spec.description, tags, unavailable, signals: [] };
  const declared = types.get(type)!;
  const own = signals.of(name);
  const addressOf = (role: Role | "trigger"): string | undefined =>
    own.get(signalFor(role, spec, declared) ?? "")?.address;
  return {
    name,
    type,
    description: spec.description ?? declared.description,
    tags,
    read_only: spec.readOnly === true,
    order: kernel.components.get(name)!.rank,
    precision: typeof spec.params.precision === "number" ? spec.params.precision : undefined,
    main: addressOf("main"),
    move: addressOf("move"),
    trigger: addressOf("trigger"),
    faults: deviceFaults(spec, types),
    signals: Array.from(own.values(), describeSignal),
  };
}

function systemShape(): z.ZodType {
  const port = z.object({ device: z.string(), port: z.string() });
  const address = z.string().optional();
  return z.object({
    devices: z.array(z.object({
      name: z.string(),
      type: z.string(),
      description: z.string().optional(),
      tags: z.array(z.string()),
      unavailable: z.string().optional().describe("Why it is left out of the simulation."),
      read_only: z.boolean().optional(),
      order: z.int().optional().describe("Its place in the order of updates."),
      precision: z.int().optional().describe("Decimal places to show."),
      main: address.describe("The signal that stands for it."),
      move: address.describe("The signal that moves it."),
      trigger: address.describe("The signal that starts an exposure."),
      faults: z.array(z.string()).optional().describe("The kinds that it can have, besides those of any signal."),
      signals: z.array(signalShape()),
    })),
    wires: z.array(z.object({ from: port, to: port })),
  });
}

export const deviceRoutes: readonly Route[] = [{
  method: "GET",
  path: "/api/devices",
  name: "listDevices",
  summary: "Every device with its declared signals, and the wires",
  answer: systemShape,
  handle: ({ observer: { simulation } }) => ({
    devices: Array.from(simulation.spec.components.values(), (spec) => describeDevice(spec, simulation)),
    wires: simulation.spec.wires.map(({ from, to }) => ({
      from: { device: from.component, port: from.port },
      to: { device: to.component, port: to.port },
    })),
  }),
}];
