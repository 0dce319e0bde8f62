import { InvalidArgumentError } from "npm:commander@15.1.0";
import { Simulation } from "../../simulation/mod.ts";
import { type AxisSpec, InputError, type ScanSpec } from "../../spec/mod.ts";
import { execute } from "../execute.ts";
import { addRunFlags, durationFlag, integerFlag, numberIn, repeated, type RunFlags } from "../flags.ts";
import { loadSystem } from "../load_system.ts";
import { readyLine } from "../ready_line.ts";
import { addServeFlags, openDashboard, type ServeFlags } from "../serve.ts";
import type { Verb } from "./verb.ts";

interface Flags extends RunFlags, ServeFlags {
  readonly axis?: AxisSpec[];
  readonly count?: number;
  readonly snake?: boolean;
  readonly read?: string[];
  readonly exposure?: number;
}

function axisFlag(text: string, earlier: AxisSpec[] = []): AxisSpec[] {
  const [, name, ...numbers] = /^(.+)=([^:]*):([^:]*):([^:]*)$/.exec(text) ?? [];
  const [from, to, points] = numbers.map(numberIn);
  if (!Number.isFinite(from) || !Number.isFinite(to) || !Number.isInteger(points) || points < 1) {
    throw new InvalidArgumentError("Give NAME=FROM:TO:POINTS with at least one point, as in x=-1.5:1.5:31.");
  }
  return [...earlier, { name: name.trim(), from, to, points, at: { file: `--axis ${text}` } }];
}

function scanOf({ axis: axes = [], count, snake = false, read = [], exposure }: Flags): ScanSpec {
  if ((axes.length > 0) === (count !== undefined)) {
    throw new InputError("a scan takes either --axis or --count", "For example: --axis x=-1:1:21, or --count 10");
  }
  const names = read.flatMap((list) => list.split(",")).map((name) => name.trim()).filter(Boolean);
  return {
    axes,
    count: count ?? 1,
    snake,
    exposure,
    set: [],
    read: names.map((name) => ({ name, at: { file: `--read ${name}` } })),
  };
}

export const scan: Verb = {
  name: "scan",
  description: "Run one scan, in place of the files' own.",
  example: "examples/demo.yaml --axis x=-30:30:121 --read diode --exposure 10ms",
  declare(command): void {
    addRunFlags(command.argument("<CONFIG...>", "files of any dialect, merged in order"))
      .option("--axis <NAME=FROM:TO:POINTS>", "what moves; repeat it for a grid, the slowest first", axisFlag)
      .option("--count <N>", "take N points without moving", integerFlag(1))
      .option("--snake", "inner axes turn around instead of flying back")
      .option("--read <A,B>", "devices or DEVICE.SIGNALs to read (default: the monitored devices)", repeated)
      .option("--exposure <T>", "for all detectors, in place of their own", durationFlag);
    addServeFlags(command);
  },
  async run(files, flags: Flags): Promise<number> {
    const { spec, types } = await loadSystem(files, flags, [scanOf(flags)]);
    const simulation = new Simulation(spec, { types, out: flags.out });
    try {
      await openDashboard(simulation, flags);
      const announcement = simulation.listeners.length > 0 ? readyLine(simulation) : undefined;
      const code = await execute(simulation, flags, { withScans: true, announcement });
      // A client may have stopped its motor, or aborted it.
      return code === 0 && simulation.scans[0].outcome?.status !== "success" ? 1 : code;
    } finally {
      await Promise.all(simulation.listeners.map((listener) => listener.close()));
    }
  },
};
