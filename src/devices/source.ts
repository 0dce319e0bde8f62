import { defineDevice } from "../kernel/mod.ts";
import { isMapping, numberTable, positiveDuration, splitUnits, z } from "../spec/mod.ts";
import { followSeries, timeUnitOf } from "./time_series.ts";

const NUMBER = { value: z.number() };
const TEXT = { value: z.string() };
const LIST = { value: z.array(z.unknown()) };
const MAPPING = { value: z.record(z.string(), z.unknown()) };
const ANYTHING = { value: z.unknown() };

function portsFor(value: unknown): { value: z.ZodType } {
  if (typeof value === "number") return NUMBER;
  if (typeof value === "string") return TEXT;
  return Array.isArray(value) ? LIST : isMapping(value) ? MAPPING : ANYTHING;
}

export const source = defineDevice({
  type: "source",
  description: "Sends one value, until another is written; or a series of them, each at its time.",
  params: z.object({
    value: z.unknown().optional().describe("What it sends. Give this or `series`."),
    series: numberTable(1).optional().describe("Times and values. A value holds until the next row's time."),
    period: positiveDuration.optional().describe("With it, a series runs linearly from row to row, in steps of this."),
    units: z.string().optional().describe("The value's units."),
  }).check(({ value: given, issues }) => {
    const { value, series, period } = given;
    const fault = (key: string, message: string): void =>
      void issues.push({ code: "custom", input: given, path: [key], message });
    if (value === undefined && !series) fault("value", "must be given");
    if (value !== undefined && series) fault("series", "give a value or a series, not both");
    if (period && !series) fault("period", "only a series has a period");
    if (series && !timeUnitOf(series)) {
      fault("series", `its first column is in ${splitUnits(series[0]).units}, which is no unit of time`);
    }
  }),
  outputs: ({ value, series }) => series ? NUMBER : portsFor(value),
  // `next` is when the series replaces the value, also one that was written.
  state: ({ value, series }): { value: unknown; next?: number } =>
    series ? { value: followSeries(series, 0).value, next: 0 } : { value },
  signals: {
    value: {
      schema: z.unknown(),
      description: "What it sends. A number can be replaced only by a number.",
      write({ state, params }, value: unknown): void {
        if ((typeof params.value === "number" || params.series) && typeof value !== "number") {
          throw new Error("it takes only numbers");
        }
        state.value = value;
      },
    },
  },
  units: ({ units, series }) => ({ value: units ?? (series && splitUnits(series[1]).units) }),
  main: "value",
  move: "value",
  update(source): void {
    const { params: { series, period }, state, outputs, time } = source;
    if (series) {
      if (time >= state.next!) Object.assign(state, followSeries(series, time, period));
      source.wakeAt(state.next!);
    }
    outputs.value = state.value;
  },
});
