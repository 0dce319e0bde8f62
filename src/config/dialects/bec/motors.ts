import { sourced, z } from "../../../spec/mod.ts";
import { paramsOf, pythonFloat } from "../peer_keys.ts";
import { type Entry, type Lowered, type Lowering, number } from "./lowering.ts";

const travel = z.tuple([pythonFloat, pythonFloat]).nullish();
const stepPeriod = pythonFloat.pipe(z.number().positive()).transform((hertz) => 1 / hertz).prefault(2);
const profile = pythonFloat.transform((delay) => delay ? "steps" : "instant").prefault(1);
const fault = z.literal([0, 1, 2]).transform((code) => ["none", "refuse", "stall"][code]).optional();

const DEFAULTS = { velocity: 100, tolerance: 0.5, update_period: 0.5, profile: "steps" };

/** Limits hold only where the low one is below the high one. */
export function limitsOf({ config }: Entry): ReturnType<typeof sourced> | undefined {
  const limits = config.take("limits", travel);
  const low = config.take("low_limit_travel", number)?.value ?? limits?.value?.[0] ?? 0;
  const high = config.take("high_limit_travel", number)?.value ?? limits?.value?.[1] ?? 0;
  return low < high ? sourced([low, high], limits?.at) : undefined;
}

export const positioner: Lowering = (entry) => {
  const { config, whole } = entry;
  config.accept("acceleration", "settle_time", "timeout", "unused");
  const given = {
    velocity: config.take("velocity", number),
    tolerance: config.take("tolerance", number),
    precision: config.take("precision", number),
    position: config.take("readback", number),
    update_period: config.take("update_frequency", stepPeriod),
    profile: config.take("delay", profile),
    fault: config.take("fails", fault),
    limits: limitsOf(entry),
  };
  return [{ type: "motor", params: paramsOf(whole, given, DEFAULTS) }];
};

/** A positioner that is there at once, and has its starting position under the key `start`. */
export const instantPositioner = (start: string): Lowering => (entry) => {
  const { config, whole } = entry;
  config.accept("source", "timeout", "velocity", "acceleration", "events_per_move");
  for (const key of ["delay", "settle_time"]) {
    if (config.take(key, pythonFloat.nullish())?.value) config.warn(key, `${key} has no effect: a move takes no time`);
  }
  const position = config.take(start, pythonFloat.nullish());
  const given = {
    position: position?.value === null ? undefined : position,
    precision: config.take("precision", number),
    units: config.take("egu", z.string().optional()),
    limits: limitsOf(entry),
  };
  return [{ type: "motor", params: paramsOf(whole, given, { profile: "instant" }) }];
};

/** Three positioners, which are read together. */
export const hexapod: Lowering = ({ name, whole }) => {
  const parts = ["x", "y", "z.zsub"];
  const inputs = new Map(parts.map((part) => [part.replace(".", "_"), { from: `${name}.${part}`, at: whole.keyAt }]));
  return [
    { type: "group", params: paramsOf(whole, {}, { members: [...inputs.keys()] }), inputs },
    ...parts.map((part): Lowered => ({ type: "motor", part, params: paramsOf(whole, {}, DEFAULTS) })),
  ];
};
