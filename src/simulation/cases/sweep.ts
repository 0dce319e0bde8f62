import { valueAt } from "../../acquisition/mod.ts";
import { readFlagValue, type Resources } from "../../config/mod.ts";
import { checkAgainst, InputError, partsOf, Problems, type Sourced, sourced, sourcedMap, z } from "../../spec/mod.ts";

export const MOST_RUNS = 100_000;

/** Parameters, each with the values that it takes in turn. The first is the slowest. */
export type Sweep = readonly { readonly key: string; readonly values: readonly Sourced[] }[];

const range = z.strictObject({ from: z.number(), to: z.number(), points: z.int().min(1).max(MOST_RUNS) });

/** Of a list, or of `from`, `to` and `points`. */
export function sweepValues(key: string, given: Sourced, problems: Problems): Sourced[] {
  if (Array.isArray(given.value) && given.value.length > 0) return [...partsOf(given).values()];
  const even = checkAgainst(range, given, `sweep.${key}`, problems);
  // Rounded, since 0.30000000000000004 would name a folder.
  const value = (step: number): number => Number(valueAt({ name: key, ...even! }, step).toPrecision(15));
  return Array.from({ length: even?.points ?? 0 }, (_, step) => ({ value: value(step), at: given.at }));
}

/** `KEY=A,B,C` or `KEY=FROM:TO:POINTS`; with `single`, the one value of `KEY=VALUE`. */
export async function readSweepFlag(text: string, single: boolean, resources: Resources): Promise<Sweep[number]> {
  const at = { file: `${single ? "--set" : "--sweep"} ${text}` };
  const problems = new Problems();
  const [, key, rest] = /^\s*([^=\s][^=]*?)\s*=(.+)$/s.exec(text) ?? [];
  if (!key) throw new InputError(`${at.file}: give ${single ? "KEY=VALUE" : "KEY=A,B,C or KEY=FROM:TO:POINTS"}`);
  const [from, to, points, ...more] = rest.split(":").map((part) => readFlagValue(part, new Problems()));
  const isRange = !single && more.length === 0 && [from, to, points].every((part) => typeof part === "number");
  const given = single
    ? [readFlagValue(rest, problems)]
    : isRange
    ? { from, to, points }
    : readFlagValue(`[${rest}]`, problems);
  const entry = await resources.expand(sourcedMap([[key, sourced(given, at)]]));
  const values = sweepValues(key, entry.parts!.get(key)!, problems);
  if (problems.all.length > 0) throw new InputError(problems.errors);
  return { key, values };
}

/** Every combination of the sweep's values. */
export function combinations(sweep: Sweep): Map<string, Sourced>[] {
  return sweep.reduce(
    (all, { key, values }) => all.flatMap((before) => values.map((value) => new Map(before).set(key, value))),
    [new Map<string, Sourced>()],
  );
}
