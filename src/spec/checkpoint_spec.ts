import { NS_PER_SECOND, parseDuration } from "./duration.ts";
import { z } from "./schema.ts";
import { isMapping } from "./sourced.ts";

/** In seconds, as in yMMSL. A range without a start counts from 0, and also reaches back from there. */
export type CheckpointRule =
  | { readonly at: readonly number[] }
  | { readonly every: number; readonly start?: number; readonly stop?: number };

export interface CheckpointSpec {
  readonly atEnd: boolean;
  readonly simulationTime: readonly CheckpointRule[];
  readonly wallclockTime: readonly CheckpointRule[];
  /** How many checkpoints stay on disk. */
  readonly keep?: number;
}

export const NO_CHECKPOINTS: CheckpointSpec = { atEnd: false, simulationTime: [], wallclockTime: [] };

/** A number stays as it is, where a duration would be rounded to nanoseconds. Either may be negative. */
function toSeconds(given: number | string): number {
  if (typeof given === "number") return given;
  const [, minus, rest] = /^\s*(-?)(.*)$/s.exec(given)!;
  return (minus ? -1 : 1) * (parseDuration(rest) ?? NaN) / NS_PER_SECOND;
}

const TIME = 'must be a time: seconds, or a number with a unit, as in "250 ms"';
const time = z.union([z.number(), z.string()], { error: TIME }).refine((given) => !isNaN(toSeconds(given)), TIME);

const closedRule = z.strictObject({
  at: z.union([time, z.array(time)], { error: "must be a time, or a list of times" }).nullish(),
  every: time.refine((given) => !(toSeconds(given) <= 0), "must be above 0").optional(),
  start: time.nullish(),
  stop: time.nullish(),
}).transform((given, { issues }): CheckpointRule => {
  const [every, start, stop] = [given.every, given.start, given.stop].map((one) =>
    one === undefined || one === null ? undefined : toSeconds(one)
  );
  const refuse = (message: string): unknown => issues.push({ code: "custom", input: given, message });
  if (every === undefined) {
    if (given.at === undefined || (start ?? stop) !== undefined) refuse('must have "every", or else only "at"');
    return { at: [given.at ?? []].flat().map(toSeconds) };
  }
  if (given.at !== undefined) refuse('must not have both "at" and "every": each a rule of its own');
  if (start! > stop!) refuse("must not stop before it starts");
  return { every, ...start !== undefined && { start }, ...stop !== undefined && { stop } };
});

/** A rule with the same checkpoints that names no infinite time, since none is ever reached. */
function finite(given: unknown): unknown {
  if (!isMapping(given)) return given;
  const { at, every, start, stop } = given;
  const isInfinite = (time: unknown): boolean => time === Infinity || time === -Infinity;
  if (every === undefined) {
    return [at].flat().some(isInfinite) ? { ...given, at: [at].flat().filter((time) => !isInfinite(time)) } : given;
  }
  const ends = { start: start === -Infinity ? undefined : start, stop: stop === Infinity ? undefined : stop };
  const { every: _every, start: _start, stop: _stop, ...rest } = given;
  if (at === undefined && (start === Infinity || stop === -Infinity)) return { ...rest, at: [] };
  if (at === undefined && every === Infinity) return { ...rest, at: ends.start ?? 0 };
  return { ...given, ...ends };
}

const rule = z.preprocess(finite, closedRule);

/** The `checkpoints` key of a native or yMMSL file. */
export const checkpointsSchema = z.strictObject({
  at_end: z.boolean().optional().describe("Take one when the run ends."),
  simulation_time: z.array(rule).nullish().describe("Rules on the virtual clock: at, or every with start and stop."),
  wallclock_time: z.array(rule).nullish().describe("The same on the wall clock, from the start of the run."),
  keep: z.int().min(1).optional().describe("How many stay on disk."),
}).transform(({ at_end = false, simulation_time, wallclock_time, keep }): CheckpointSpec => ({
  atEnd: at_end,
  simulationTime: simulation_time ?? [],
  wallclockTime: wallclock_time ?? [],
  ...keep && { keep },
}));

/** Several files' checkpoints: rules add up, any of them may ask for one at the end, and the last `keep` counts. */
export function combineCheckpoints(specs: readonly CheckpointSpec[]): CheckpointSpec {
  return specs.reduce((earlier, later) => ({
    ...earlier,
    ...later,
    atEnd: earlier.atEnd || later.atEnd,
    simulationTime: [...earlier.simulationTime, ...later.simulationTime],
    wallclockTime: [...earlier.wallclockTime, ...later.wallclockTime],
  }), NO_CHECKPOINTS);
}

/** As a file has it; undefined where it would say nothing. */
export function writeCheckpoints(spec: CheckpointSpec): Record<string, unknown> | undefined {
  const { atEnd, simulationTime, wallclockTime, keep } = spec;
  const written = {
    ...atEnd && { at_end: true },
    ...simulationTime.length > 0 && { simulation_time: simulationTime },
    ...wallclockTime.length > 0 && { wallclock_time: wallclockTime },
    ...keep && { keep },
  };
  return Object.keys(written).length > 0 ? written : undefined;
}
