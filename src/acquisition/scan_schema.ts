import { checkAgainst, duration, NS_PER_SECOND, type Problems, type ScanSpec, type Sourced, z } from "../spec/mod.ts";

const points = z.int().min(1);

/** A scan as users write it: in a file, through the API, or in flags. */
export const scanSchema: z.ZodType<{
  title?: string;
  axes: Record<string, { from: number; to: number; points: number }>;
  count?: number;
  snake: boolean;
  read: string | string[];
  exposure?: number;
  set: Record<string, unknown>;
}> = z.strictObject({
  title: z.string().optional(),
  axes: z.record(z.string(), z.strictObject({ from: z.number(), to: z.number(), points })).default({})
    .describe("What moves, the slowest first: a device, or DEVICE.SIGNAL."),
  count: points.optional().describe("The number of points of a scan without axes."),
  snake: z.boolean().default(false).describe("Inner axes turn around instead of flying back."),
  read: z.union([z.array(z.string()), z.string()], { error: "must be a list of devices or signals" }).default([])
    .describe("What is read at each point; by default, the monitored devices."),
  exposure: duration.optional().describe("For all detectors, in place of their own."),
  set: z.record(z.string(), z.unknown()).default({}).describe("Values to write, and wait for, before the first point."),
}).refine(({ axes, count }) => count === undefined || Object.keys(axes).length === 0, {
  path: ["count"],
  error: "a scan has axes or a count, not both",
});

/** Checks the form of a scan; `planScan` checks it against the devices. */
export function toScanSpec(given: Sourced, problems: Problems): ScanSpec | undefined {
  const scan = checkAgainst(scanSchema, given, "scan", problems);
  if (!scan) return undefined;
  const entries = (key: string): [string, Sourced][] => [...given.parts?.get(key)?.parts ?? []];
  const read = given.parts?.get("read");
  return {
    ...scan,
    count: scan.count ?? 1,
    axes: entries("axes").map(([name, { keyAt, at }]) => ({ name, at: keyAt ?? at, ...scan.axes[name] })),
    read: [scan.read].flat().map((name, index) => ({ name, at: (read?.parts?.get(String(index)) ?? read)?.at })),
    set: entries("set").map(([name, { value, keyAt, at }]) => ({ name, value, at: keyAt ?? at })),
    at: given.at,
  };
}

/** The plain data that `toScanSpec` reads back as the same scan. */
export function writeScan({ title, axes, count, snake, read, exposure, set }: ScanSpec): Record<string, unknown> {
  return {
    title,
    ...axes.length === 0
      ? { count }
      : { axes: Object.fromEntries(axes.map(({ name, from, to, points }) => [name, { from, to, points }])), snake },
    read: read.map(({ name }) => name),
    exposure: exposure && exposure / NS_PER_SECOND,
    set: set.length > 0 ? Object.fromEntries(set.map(({ name, value }) => [name, value])) : undefined,
  };
}
