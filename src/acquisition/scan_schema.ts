import {
  type AxisSpec,
  checkAgainst,
  columnsOf,
  duration,
  findColumn,
  type FlySpec,
  isMapping,
  listNames,
  NS_PER_SECOND,
  positiveDuration,
  type Problems,
  type ScanSpec,
  type Sourced,
  sourced,
  z,
} from "../spec/mod.ts";

const points = z.int().min(1);
const evenAxis = z.strictObject({ from: z.number(), to: z.number(), points });
const listAxis = z.array(z.number()).min(1);
const flyOptions = z.strictObject({
  trigger: z.enum(["time", "position"]).default("time"),
  period: positiveDuration.optional(),
});

const shape = {
  title: z.string().optional(),
  axes: z.record(z.string(), z.union([evenAxis, listAxis])).default({})
    .describe("What moves, the slowest first: a device, or DEVICE.SIGNAL. Each has from, to and points, or is a list."),
  count: points.optional().describe("The number of points of a scan without axes."),
  snake: z.boolean().default(false).describe("Inner axes turn around instead of flying back."),
  zip: z.boolean().optional().describe("The axes move together."),
  spiral: z.boolean().optional().describe("A spiral over the ellipse that two axes span."),
  relative: z.boolean().optional().describe("Positions count from where the axes are, and they go back there."),
  fly: z.union([z.boolean(), flyOptions]).optional().describe("The last axis crosses its points without stopping."),
  read: z.union([z.array(z.string()), z.string()], { error: "must be a list of devices or signals" }).default([])
    .describe("What is read at each point; by default, the monitored devices."),
  exposure: duration.optional().describe("For all detectors, in place of their own."),
  timeout: positiveDuration.optional().describe(
    "The scan fails if a move or an exposure takes longer; by default, twice its due and 10 s.",
  ),
  set: z.record(z.string(), z.unknown()).default({}).describe("Values to write, and wait for, before the first point."),
  compress: z.boolean().optional().describe("Stores frames with gzip."),
};

/** A scan as users write it: in a file, or through an API. */
export const scanSchema: z.ZodType = z.strictObject(shape);

// A union's errors name no key, so the two choices above are made here, by the kind of value.
const outline = z.strictObject({
  ...shape,
  axes: z.record(z.string(), z.unknown()).default({}),
  fly: z.unknown().optional(),
});

/** A table stands for its only column, or for the one with the axis's name. */
function positionsIn(name: string, given: Sourced, problems: Problems): Sourced | undefined {
  const columns = isMapping((given.value as unknown[])[0]) && columnsOf(given.value);
  if (!columns) return given;
  const column = columns.length === 1 ? columns[0] : findColumn(columns, name);
  if (column) return sourced(column.values, given.at);
  const hint = `Choose one with { $resource: ./FILE, column: NAME }. It has ${
    listNames(columns.map(({ name }) => name))
  }.`;
  problems.error(given.at, `the table of positions has no column "${name}"`, hint);
}

function toAxis([name, given]: [string, Sourced], problems: Problems): AxisSpec | undefined {
  const at = given.keyAt ?? given.at;
  if (!Array.isArray(given.value)) {
    const even = checkAgainst(evenAxis, given, `scan.axes.${name}`, problems);
    return even && { name, at, ...even };
  }
  const positions = positionsIn(name, given, problems);
  const values = positions && checkAgainst(listAxis, positions, `scan.axes.${name}`, problems);
  return values && { name, at, values, from: values[0], to: values.at(-1)!, points: values.length };
}

function toFly(given: Sourced | undefined, problems: Problems): FlySpec | undefined {
  if (typeof (given?.value ?? false) === "boolean") return given?.value ? { trigger: "time" } : undefined;
  return checkAgainst(flyOptions, given!, "scan.fly", problems);
}

/** Checks the form of a scan; `planScan` checks it against the devices. */
export function toScanSpec(given: Sourced, problems: Problems): ScanSpec | undefined {
  const before = problems.all.length;
  const part = (key: string): Sourced | undefined => given.parts?.get(key);
  const entries = (key: string): [string, Sourced][] =>
    Array.isArray(part(key)?.value) ? [] : [...part(key)?.parts ?? []];
  const scan = checkAgainst(outline, given, "scan", problems);
  const axes = entries("axes").flatMap((entry) => toAxis(entry, problems) ?? []);
  const fly = toFly(part("fly"), problems);
  if (scan?.count !== undefined && axes.length > 0) {
    problems.error(part("count")!.at, "a scan has axes or a count, not both");
  }
  if (!scan || problems.all.length > before) return undefined;
  const read = part("read");
  return {
    ...scan,
    count: scan.count ?? 1,
    axes,
    fly,
    read: [scan.read].flat().map((name, index) => ({ name, at: (read?.parts?.get(String(index)) ?? read)?.at })),
    set: entries("set").map(([name, { value, keyAt, at }]) => ({ name, value, at: keyAt ?? at })),
    at: given.at,
  };
}

/** The plain data that `toScanSpec` reads back as the same scan. */
export function writeScan(scan: ScanSpec): Record<string, unknown> {
  const { title, axes, count, snake, zip, spiral, relative, fly, read, set, compress } = scan;
  const seconds = (ns: number | undefined): number | undefined => ns && ns / NS_PER_SECOND;
  const positions = axes.map(({ name, values, from, to, points }) => [name, values ?? { from, to, points }]);
  return {
    title,
    ...axes.length === 0 ? { count } : { axes: Object.fromEntries(positions), snake, zip, spiral, relative },
    fly: fly && { trigger: fly.trigger, period: seconds(fly.period) },
    read: read.map(({ name }) => name),
    exposure: seconds(scan.exposure),
    timeout: seconds(scan.timeout),
    set: set.length > 0 ? Object.fromEntries(set.map(({ name, value }) => [name, value])) : undefined,
    compress,
  };
}
