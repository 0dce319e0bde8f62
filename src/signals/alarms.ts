import { type Thresholds, z } from "../spec/mod.ts";

/** In rising order, so that an index is EPICS's number. */
export const SEVERITIES = ["none", "minor", "major", "invalid"] as const;
export type Severity = typeof SEVERITIES[number];

const threshold = z.number().optional();

export const thresholdsSchema: z.ZodType<Thresholds> = z.strictObject({
  lolo: threshold,
  low: threshold,
  high: threshold,
  hihi: threshold,
});

export function severityOf(thresholds: Thresholds | undefined, value: unknown, declared: Severity = "none"): Severity {
  if (typeof value !== "number") return declared;
  if (Number.isNaN(value)) return "invalid";
  const { lolo = NaN, low = NaN, high = NaN, hihi = NaN } = thresholds ?? {};
  const reached = value <= lolo || value >= hihi ? "major" : value <= low || value >= high ? "minor" : "none";
  return SEVERITIES[Math.max(SEVERITIES.indexOf(reached), SEVERITIES.indexOf(declared))];
}
