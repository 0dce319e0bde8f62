import type { CheckpointRule } from "../spec/mod.ts";
import { core } from "./core.ts";

let loaded: readonly CheckpointRule[] | undefined;

function load(rules: readonly CheckpointRule[]): void {
  if (rules === loaded) return;
  loaded = rules;
  core.schedule_clear();
  const moments = Float64Array.from(rules.flatMap((rule) => "at" in rule ? rule.at : []));
  for (const moment of moments.sort()) core.schedule_add_moment(moment);
  for (const rule of rules) {
    if ("every" in rule) core.schedule_add_range(rule.start ?? -Infinity, rule.stop ?? Infinity, rule.every);
  }
}

const found = (seconds: number): number | undefined => Number.isNaN(seconds) ? undefined : seconds;

/** The first checkpoint strictly after a time. */
export function nextCheckpoint(rules: readonly CheckpointRule[], seconds: number): number | undefined {
  load(rules);
  return found(core.schedule_next(seconds));
}

/** The last checkpoint that a time has reached. As in libmuscle, 0.5 has not quite reached five steps of 0.1. */
export function previousCheckpoint(rules: readonly CheckpointRule[], seconds: number): number | undefined {
  load(rules);
  return found(core.schedule_previous(seconds));
}

/** The checkpoints from time 0 on, in rising order. There may be no end to them. */
export function* checkpointsFromZero(rules: readonly CheckpointRule[]): Generator<number> {
  // Rounding can hide a checkpoint at 0 from either side, but not from both.
  if (previousCheckpoint(rules, 0) === 0 || nextCheckpoint(rules, -Number.MIN_VALUE) === 0) yield 0;
  for (let time = nextCheckpoint(rules, 0); time !== undefined; time = nextCheckpoint(rules, time)) yield time;
}
