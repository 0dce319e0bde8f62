import { positiveDuration, z } from "../../spec/mod.ts";
import type { Observer } from "../observer.ts";
import { checkBody, Refusal, type Route } from "../route.ts";

const speed = z.union([z.number().positive(), z.literal("max")], { error: 'must be a number above 0, or "max"' })
  .describe("Virtual seconds in a second.");
const change = z.strictObject({ speed: speed.optional(), paused: z.boolean().optional() });
const step = z.strictObject({ by: positiveDuration.optional().describe("By default, as far as the next event.") });

/** Wall milliseconds after which a long step is answered, though it goes on. */
const LONGEST_STEP = 10_000;

export function clockShape(): z.ZodObject {
  return z.object({
    time: z.number().describe("Virtual nanoseconds."),
    speed,
    speed_reached: z.number().nullable().describe("Over the last two seconds."),
    paused: z.boolean(),
  });
}

export function clockOf({ simulation: { kernel, clock }, speed }: Observer): Record<string, unknown> {
  return {
    time: kernel.time,
    speed: clock.speed === Infinity ? "max" : clock.speed,
    speed_reached: speed.reached,
    paused: clock.paused,
  };
}

/** It looks from outside, since an alarm would be an event, and the next step would stop at it. */
async function reach(observer: Observer, time: number): Promise<void> {
  const { kernel, clock } = observer.simulation;
  const deadline = performance.now() + LONGEST_STEP;
  do await observer.until((done) => setTimeout(done, 1)); while (
    (kernel.time < time || kernel.nextTime <= time) && clock.paused && performance.now() < deadline
  );
}

export const clockRoutes: readonly Route[] = [{
  method: "GET",
  path: "/api/clock",
  name: "getClock",
  summary: "The time and the speed",
  answer: clockShape,
  handle: ({ observer }) => clockOf(observer),
}, {
  method: "PUT",
  path: "/api/clock",
  name: "setClock",
  summary: "Pause, resume or change the speed",
  body: change,
  answer: clockShape,
  handle({ observer, body }): unknown {
    const { speed, paused } = checkBody(change, body);
    const { clock } = observer.simulation;
    if (speed === undefined && paused === undefined) throw new Refusal(422, 'give "speed" or "paused"');
    if (speed !== undefined) clock.speed = speed === "max" ? Infinity : speed;
    if (paused !== undefined) clock.paused = paused;
    observer.speed.restart();
    return clockOf(observer);
  },
}, {
  method: "POST",
  path: "/api/clock/step",
  name: "stepClock",
  summary: "Go on to the next event, or by a duration, and pause there",
  body: step,
  answer: clockShape,
  async handle({ observer, body }): Promise<unknown> {
    const { by } = checkBody(step, body);
    const { kernel, clock } = observer.simulation;
    clock.step(by);
    const time = by === undefined ? kernel.nextTime : kernel.time + by;
    if (time < Infinity) await reach(observer, time);
    return clockOf(observer);
  },
}];
