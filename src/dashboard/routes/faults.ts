import { faultSchema, toFaultSpec, writeFault } from "../../signals/mod.ts";
import type { Fault } from "../../simulation/mod.ts";
import { checked, z } from "../../spec/mod.ts";
import type { Observer } from "../observer.ts";
import { type Call, Refusal, type Route } from "../route.ts";

const parameters = { id: "The fault's id." };

export function faultShape(): z.ZodObject {
  const seconds = z.number().optional().describe("In seconds.");
  return z.object({
    id: z.int(),
    state: z.enum(["pending", "active", "cleared"]),
    since: z.number().optional().describe("When it began, in simulated nanoseconds."),
    kind: z.string(),
    target: z.string(),
    at: seconds,
    for: seconds,
    value: z.unknown().optional(),
    every: z.int().optional(),
    delay: seconds,
  });
}

export function describeFault({ id, spec, since }: Fault): Record<string, unknown> {
  return { id, state: since === undefined ? "pending" : "active", since, ...writeFault(spec) };
}

function faultAt({ observer, params }: Call): Fault {
  const fault = observer.simulation.faults.list.find(({ id }) => String(id) === params.id);
  if (!fault) throw new Refusal(404, `there is no fault "${params.id}"`, "It may have ended.");
  return fault;
}

async function inject({ observer, body }: Call): Promise<unknown> {
  const { faults } = observer.simulation;
  const fault = faults.inject(checked(body, toFaultSpec));
  await observer.tick();
  const lasting = faults.list.find(({ id }) => id === fault.id);
  // At full speed a short fault is over by now.
  return lasting ? describeFault(lasting) : { ...describeFault(fault), state: "cleared" };
}

async function clear(observer: Observer, faults: readonly Fault[]): Promise<Record<string, unknown>[]> {
  for (const { id } of faults) observer.simulation.faults.clear(id);
  await observer.tick();
  return faults.map((fault) => ({ ...describeFault(fault), state: "cleared" }));
}

export const faultRoutes: readonly Route[] = [{
  method: "GET",
  path: "/api/faults",
  name: "listFaults",
  summary: "The faults that have begun or are still to come",
  answer: () => z.array(faultShape()),
  handle: ({ observer }) => observer.simulation.faults.list.map(describeFault),
}, {
  method: "POST",
  path: "/api/faults",
  name: "injectFault",
  summary: "Inject a fault, written as in a file's faults",
  body: faultSchema,
  status: 201,
  answer: faultShape,
  handle: inject,
}, {
  method: "DELETE",
  path: "/api/faults",
  name: "clearFaults",
  summary: "End or call off every fault",
  answer: () => z.array(faultShape()),
  handle: ({ observer }) => clear(observer, observer.simulation.faults.list),
}, {
  method: "GET",
  path: "/api/faults/{id}",
  name: "getFault",
  summary: "A fault that has not ended",
  parameters,
  answer: faultShape,
  handle: (call) => describeFault(faultAt(call)),
}, {
  method: "DELETE",
  path: "/api/faults/{id}",
  name: "clearFault",
  summary: "End a fault, or call it off",
  parameters,
  answer: faultShape,
  handle: async (call) => (await clear(call.observer, [faultAt(call)]))[0],
}];
