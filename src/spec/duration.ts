import { z } from "./schema.ts";

export const NS_PER_SECOND = 1e9;

const UNITS: readonly (readonly [ns: number, ...names: string[]])[] = [
  [86_400e9, "d", "day", "days"],
  [3_600e9, "h", "hr", "hour", "hours"],
  [60e9, "min", "m", "mins", "minute", "minutes"],
  [1e9, "s", "", "sec", "secs", "second", "seconds"],
  [1e6, "ms", "msec"],
  [1e3, "us", "µs", "μs", "usec"],
  [1, "ns", "nsec"],
];

const AMOUNT = String.raw`(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?`;

export const DURATION_PATTERN = `^\\+?(${AMOUNT})\\s*(${UNITS.flatMap(([, ...names]) => names).join("|")})$`;

const DURATION = new RegExp(DURATION_PATTERN);

/** Whole nanoseconds in a number of seconds or a text such as `250ms`; undefined for anything else. */
export function parseDuration(given: string | number): number | undefined {
  const [, amount, unit] = DURATION.exec(String(given).trim()) ?? [];
  const scale = UNITS.find(([, ...names]) => names.includes(unit))?.[0];
  const ns = Math.round(Number(amount) * (scale ?? NaN));
  return Number.isFinite(ns) ? ns : undefined;
}

/** Nanoseconds for people to read. */
export function formatDuration(ns: number, { digits = 6 } = {}): string {
  // Two of a large unit must fit, since "90 s" reads better than "1.5 min".
  const [scale, unit] = UNITS.find(([scale]) => Math.abs(ns) >= (scale > 1e9 ? 2 * scale : scale)) ?? [1e9, "s"];
  return `${Number((ns / scale).toPrecision(digits))} ${unit}`;
}

/** For `setTimeout`, which takes milliseconds, and fires at once when given more than 24 days. */
export function timerDelay(ns: number): number {
  return Math.min(ns / 1e6, 2 ** 31 - 1);
}

type DurationSchema = z.ZodCodec<z.ZodUnion<readonly [z.ZodNumber, z.ZodString]>, z.ZodNumber>;

function durationFrom(least: number): DurationSchema {
  const wanted = `must be a duration${
    least > 0 ? " above zero" : ""
  }: seconds, or a number with a unit, as in "250 ms"`;
  return z.codec(z.union([z.number(), z.string()], { error: wanted }), z.number(), {
    decode(given, { issues }): number {
      const ns = parseDuration(given) ?? -1;
      if (ns < least) issues.push({ code: "custom", input: given, message: wanted });
      return ns;
    },
    encode: (ns): number => ns / NS_PER_SECOND,
  }).meta({ format: "duration", units: "s" });
}

/** Users give seconds or a text with a unit; the device gets nanoseconds. Give a default with `.prefault("1 s")`. */
export const duration: DurationSchema = durationFrom(0);

export const positiveDuration: DurationSchema = durationFrom(1);
