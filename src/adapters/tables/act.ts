import { checkWrite, Status } from "../../signals/mod.ts";
import { type Action, describeFailure, InputError, type z } from "../../spec/mod.ts";
import type { Arguments, Filler } from "./fill.ts";
import { decimalIn } from "./number_formats.ts";

const TRUTHS = new Map([["1", true], ["true", true], ["on", true], ["0", false], ["false", false], ["off", false]]);

/** Text from a command, or a byte, as the first of a number, a truth and itself that the signal takes. */
function asTaken(value: unknown, schema: z.ZodType): unknown {
  const number = typeof value === "string" ? decimalIn(value) : NaN;
  const readings = [Number.isNaN(number) ? value : number, TRUTHS.get(String(value).toLowerCase()), value];
  return readings.find((reading) => reading !== undefined && schema.safeParse(reading).success) ?? readings[0];
}

/** Why a request failed, on one line. */
export function reasonOf(thrown: unknown): string {
  return thrown instanceof InputError ? thrown.problems[0].message : describeFailure(thrown).split("\n")[0];
}

/** Ends with the status, or throws why that failed. */
export function ended(status: Status): Promise<void> {
  return new Promise((resolve, reject) =>
    status.onDone(({ failure }) => failure ? reject(new Error(failure)) : resolve())
  );
}

/** Does what a command or a route says. Where it gives a promise, the reply has to wait for that. */
export function act({ set, interrupt, wait }: Action, args: Arguments, filler: Filler): Promise<void> | undefined {
  const { signals } = filler;
  signals.simulation.clock.catchUp();
  if (!set && !interrupt) return undefined;
  // All are checked before any is written, so that a bad argument changes nothing.
  const writes = Object.entries(set ?? {}).map(([name, given]) => {
    const { description } = signals.get(name);
    const filled = filler.value(given, args);
    const loose = filler.isBareText(given, args) || typeof filled === "number";
    const value = loose ? asTaken(filled, description.schema) : filled;
    checkWrite(description, value);
    return [name, value] as const;
  });
  const statuses = writes.map(([name, value]) => signals.write(name, value));
  if (interrupt) signals.interrupt();
  return wait ? ended(Status.all(statuses)) : signals.updated();
}
