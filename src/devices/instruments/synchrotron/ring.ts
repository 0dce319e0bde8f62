import { positiveDuration } from "../../../spec/mod.ts";

/** Milliamperes: the ring is refilled from LOW to FULL. */
export const [LOW, FULL] = [270, 300];
/** A factor, not a divisor, so that the last digits are those of tickit's traces. */
export const SECONDS_PER_NS = 1e-9;

export const period = positiveDuration.prefault("1 s").describe("The time between two updates.");
