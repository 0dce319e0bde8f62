import { checkAgainst, checked, duration, positiveDuration, z } from "../spec/mod.ts";

/** How a detector is to be triggered. Times are seconds, or text such as "10 ms". */
export interface TriggerInfo {
  /** Exposures after each kickoff: one number, or a list for several kickoffs. 0 goes on until it is unstaged. */
  readonly triggers?: number | readonly number[];
  readonly trigger?: "internal" | "edge" | "constant_gate" | "variable_gate";
  /** The exposure; by default the detector's own. */
  readonly livetime?: number | string;
  /** The least time between exposures that the plan allows for. It must cover the detector's own. */
  readonly deadtime?: number | string;
  /** Exposures in one event. */
  readonly multiplier?: number;
  /** The longest wait for any one exposure; by default its live and dead time and 10 s. */
  readonly frameTimeout?: number | string;
}

/** With its defaults, and times in nanoseconds. */
type Checked =
  & Required<Pick<TriggerInfo, "triggers" | "trigger" | "multiplier">>
  & Partial<Record<"livetime" | "deadtime" | "frameTimeout", number>>;

/** Throws an InputError. */
export function checkTriggerInfo(info: TriggerInfo): Checked {
  const schema = z.strictObject({
    triggers: z.union([z.int().min(0), z.array(z.int().min(1)).min(1)], {
      error: "must be a count, or a list of counts",
    }).default(1),
    trigger: z.enum(["internal", "edge", "constant_gate", "variable_gate"]).default("internal"),
    livetime: duration.optional(),
    deadtime: duration.optional(),
    multiplier: z.int().min(1).default(1),
    frameTimeout: positiveDuration.optional(),
  });
  return checked(info, (given, problems) => checkAgainst(schema, given, "prepare", problems));
}
