import { VERSION, z } from "../../spec/mod.ts";
import type { Observer } from "../observer.ts";
import type { Route } from "../route.ts";
import { clockOf, clockShape } from "./clock.ts";
import { describeFault, faultShape } from "./faults.ts";
import { scanShape, summarise } from "./scans.ts";

/** A file may schedule thousands, and the status is sent ten times a second. */
const MOST_FAULTS = 50;
const MOST_INSTANCES = 200;

function statusShape(): z.ZodType {
  return clockShape().extend({
    version: z.string(),
    run: z.string().describe("Differs from run to run."),
    updates: z.int(),
    scan: scanShape().nullable().describe("The latest."),
    listeners: z.array(
      z.object({ protocol: z.string(), address: z.string(), device: z.string().optional(), clients: z.int() }),
    ),
    programs: z.array(
      z.object({ name: z.string(), state: z.string(), pid: z.int().optional(), code: z.int().optional() }),
    )
      .describe(`The instances of external programs: at most ${MOST_INSTANCES}, those that failed first.`),
    faults: z.array(faultShape()).describe(`At most ${MOST_FAULTS}, those that have begun first.`),
    errors: z.array(z.object({ time: z.number(), message: z.string(), count: z.int() })).describe("Newest first."),
  });
}

export function statusOf(observer: Observer): Record<string, unknown> {
  const { kernel, scans, listeners, faults, programs } = observer.simulation;
  const { begun = [], coming = [] } = Object.groupBy(
    faults.list,
    ({ since }) => since === undefined ? "coming" : "begun",
  );
  return {
    ...clockOf(observer),
    version: VERSION,
    run: observer.run,
    updates: kernel.updates,
    scan: scans.length > 0 ? summarise(scans.at(-1)!, observer) : null,
    listeners: listeners.map(({ protocol, address, device, clients }) => ({ protocol, address, device, clients })),
    programs: (programs?.instances ?? []).toSorted((a, b) => +(b.state === "failed") - +(a.state === "failed"))
      .slice(0, MOST_INSTANCES),
    faults: [...begun, ...coming].slice(0, MOST_FAULTS).map(describeFault),
    errors: observer.errors.recent,
  };
}

export const statusRoutes: readonly Route[] = [{
  method: "GET",
  path: "/api/status",
  name: "getStatus",
  summary: "The clock, the latest scan, the listeners, faults and recent errors",
  answer: statusShape,
  handle: ({ observer }) => statusOf(observer),
}, {
  method: "GET",
  path: "/healthz",
  name: "getHealth",
  summary: "Answers while the run is alive",
  open: true,
  answer: () => z.object({ status: z.literal("ok") }),
  handle: () => ({ status: "ok" }),
}];
