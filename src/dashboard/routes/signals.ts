import { type Pixels, sizeOfShape } from "../../numeric/mod.ts";
import { isFrame, type Role, type Severity, type Signal } from "../../signals/mod.ts";
import { describeFailure, InputError, isMapping, z } from "../../spec/mod.ts";
import { pixelsOf } from "../../storage/mod.ts";
import { jsonSchemaOf } from "../json_schema.ts";
import type { Observer } from "../observer.ts";
import { type Call, checkBody, Refusal, type Route } from "../route.ts";

/** A larger frame is too much as JSON. */
const MOST_PIXELS = 2 ** 20;

export const ADDRESS = "DEVICE.SIGNAL, or DEVICE for the signal that stands for it.";

const written = z.strictObject({ value: z.unknown() });

export function signalAt({ simulation }: Observer, address: string, role: Role = "main"): Signal {
  try {
    return simulation.signals.get(address, role);
  } catch (thrown) {
    throw thrown instanceof InputError ? Refusal.from(thrown, 404) : thrown;
  }
}

export function signalShape(): z.ZodObject {
  return z.object({
    address: z.string(),
    device: z.string(),
    name: z.string(),
    origin: z.enum(["signal", "setting", "output"]),
    description: z.string().optional(),
    units: z.string().optional(),
    limits: z.array(z.number()).optional(),
    writable: z.boolean(),
    schema: z.looseObject({}).describe("The JSON Schema of its value."),
  });
}

export function describeSignal(signal: Signal): Record<string, unknown> {
  const { address, name, origin, description, units, limits, writable, schema } = signal.description;
  const device = signal.component.name;
  return { address, device, name, origin, description, units, limits, writable, schema: jsonSchemaOf(schema) };
}

const alarmShape = (): z.ZodType =>
  z.enum(["minor", "major", "invalid"]).optional().describe("Left out if all is well.");

function alarmOf(signal: Signal): Severity | undefined {
  const severity = signal.alarm();
  return severity === "none" ? undefined : severity;
}

function listed(signal: Signal): Record<string, unknown> {
  try {
    return { ...describeSignal(signal), value: signal.read() ?? null, alarm: alarmOf(signal) };
  } catch (thrown) {
    return { ...describeSignal(signal), value: null, alarm: "invalid", error: describeFailure(thrown) };
  }
}

function readingShape(): z.ZodObject {
  return z.object({ value: z.unknown(), units: z.string().optional(), alarm: alarmShape(), time: z.number() });
}

function nested(pixels: Pixels, [count, ...inner]: readonly number[]): unknown {
  if (inner.length === 0) return pixels;
  const size = pixels.length / count;
  return Array.from({ length: count }, (_, at) => nested(pixels.subarray(at * size, (at + 1) * size), inner));
}

function reading(signal: Signal, { simulation }: Observer): Record<string, unknown> {
  const value = signal.read() ?? null;
  const about = { units: signal.description.units, alarm: alarmOf(signal), time: simulation.kernel.time };
  const withPixels = isFrame(value) && sizeOfShape(value.shape) <= MOST_PIXELS;
  return { value: withPixels ? nested(pixelsOf(value), value.shape) : value, ...about };
}

function wantsToWait(query: URLSearchParams): boolean {
  const given = query.get("wait") ?? "false";
  if (["", "true", "1", "false", "0"].includes(given)) return given !== "false" && given !== "0";
  throw new Refusal(400, `wait must be true or false, not "${given}"`);
}

async function write({ observer, params, query, body }: Call): Promise<unknown> {
  const { kernel } = observer.simulation;
  const signal = signalAt(observer, params.address, "move");
  const waits = wantsToWait(query);
  if (!isMapping(body) || !("value" in body)) throw new Refusal(400, 'the body must be {"value": …}');
  const status = signal.write(checkBody(written, body).value);
  await observer.tick();
  // The write may have come in the middle of a tick that was waiting for a device.
  if (!status.done && kernel.isInterrupted(signal.component)) await observer.tick();
  if (waits) await observer.until((done) => status.onDone(done));
  if (status.failure !== undefined) throw new Refusal(409, status.failure);
  return { ...reading(signal, observer), done: status.done };
}

export const signalRoutes: readonly Route[] = [{
  method: "GET",
  path: "/api/signals",
  name: "listSignals",
  summary: "Every signal with its value",
  answer: () =>
    z.array(signalShape().extend({ value: z.unknown(), alarm: alarmShape(), error: z.string().optional() })),
  handle: ({ observer }) => Array.from(observer.simulation.signals, listed),
}, {
  method: "GET",
  path: "/api/signals/{address}",
  name: "readSignal",
  summary: "Read a signal",
  parameters: { address: ADDRESS },
  answer: readingShape,
  handle: ({ observer, params }) => reading(signalAt(observer, params.address), observer),
}, {
  method: "PUT",
  path: "/api/signals/{address}",
  name: "writeSignal",
  summary: "Write a signal; answers once a tick has applied the write",
  parameters: { address: ADDRESS, wait: "With true, answers when the move or the exposure has ended." },
  body: written,
  answer: () => readingShape().extend({ done: z.boolean().describe("Whether what the write began has ended.") }),
  handle: write,
}];
