import { type Command, InvalidArgumentError } from "npm:commander@15.1.0";
import { type AxisSpec, type FlySpec, InputError, type ScanSpec } from "../spec/mod.ts";
import { durationFlag, integerFlag, numberIn, repeated } from "./flags.ts";

export interface ScanFlags
  extends
    Partial<Pick<ScanSpec, "count" | "snake" | "zip" | "spiral" | "relative" | "exposure" | "timeout" | "compress">>,
    Partial<FlySpec> {
  readonly axis?: AxisSpec[];
  readonly read?: string[];
  readonly fly?: boolean;
}

function positionsIn(text: string): Omit<AxisSpec, "name"> | undefined {
  if (!text.includes(":")) {
    const values = text.split(",").map(numberIn);
    const whole = values.every(Number.isFinite);
    return whole ? { values, from: values[0], to: values.at(-1)!, points: values.length } : undefined;
  }
  const [from, to, points, ...rest] = text.split(":").map(numberIn);
  const whole = Number.isFinite(from) && Number.isFinite(to) && Number.isInteger(points) && points >= 1;
  return whole && rest.length === 0 ? { from, to, points } : undefined;
}

function axisFlag(text: string, earlier: AxisSpec[] = []): AxisSpec[] {
  const [, name, given = ""] = /^(.+)=(.*)$/.exec(text) ?? [];
  const positions = positionsIn(given);
  if (positions) return [...earlier, { name: name.trim(), ...positions, at: { file: `--axis ${text}` } }];
  throw new InvalidArgumentError(
    "Give NAME=FROM:TO:POINTS, with the number of points and not the step, as in x=-1.5:1.5:31; " +
      "or a list, as in x=0,1,5.",
  );
}

function positiveDurationFlag(text: string): number {
  const ns = durationFlag(text);
  if (ns === 0) throw new InvalidArgumentError("Give a time above 0.");
  return ns;
}

/** The flags that describe one scan. */
export function addScanFlags(command: Command): Command {
  const trigger = command.createOption("--trigger <BY>", "with --fly: what fires the detectors (default: time)");
  return command
    .option("--axis <NAME=FROM:TO:POINTS>", "what moves, or NAME=A,B,C; repeat it for a grid, slowest first", axisFlag)
    .option("--count <N>", "take N points without moving", integerFlag(1))
    .option("--snake", "inner axes turn around instead of flying back")
    .option("--zip", "the axes move together")
    .option("--spiral", "a spiral over the ellipse that two axes span")
    .option("--relative", "positions count from where the axes are")
    .option("--fly", "the last axis crosses its points without stopping")
    .addOption(trigger.choices(["time", "position"]))
    .option("--period <T>", "with --fly: between triggers (default: the least possible)", positiveDurationFlag)
    .option("--read <A,B>", "devices or DEVICE.SIGNALs to read (default: the monitored devices)", repeated)
    .option("--exposure <T>", "for all detectors, in place of their own", durationFlag)
    .option("--timeout <T>", "fail if a move or an exposure takes longer", positiveDurationFlag)
    .option("--compress", "store frames with gzip");
}

export function scanOf(flags: ScanFlags): ScanSpec {
  const { axis: axes = [], count, snake = false, zip, spiral, relative, fly, trigger, period } = flags;
  const { read = [], exposure, timeout, compress } = flags;
  if ((axes.length > 0) === (count !== undefined)) {
    throw new InputError("a scan takes either --axis or --count", "For example: --axis x=-1:1:21, or --count 10");
  }
  if (!fly && (trigger ?? period) !== undefined) {
    throw new InputError("--trigger and --period are for fly scans", "Add --fly.");
  }
  const names = read.flatMap((list) => list.split(",")).map((name) => name.trim()).filter(Boolean);
  return {
    axes,
    count: count ?? 1,
    snake,
    zip,
    spiral,
    relative,
    fly: fly ? { trigger: trigger ?? "time", period } : undefined,
    exposure,
    timeout,
    compress,
    set: [],
    read: names.map((name) => ({ name, at: { file: `--read ${name}` } })),
  };
}
