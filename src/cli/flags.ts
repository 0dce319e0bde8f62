import { type Command, InvalidArgumentError } from "npm:commander@15.1.0";
import { parseDuration } from "../spec/mod.ts";

export interface PluginFlags {
  readonly plugin?: string[];
  /** Nanoseconds of wall time; 0 for no limit. */
  readonly pluginTimeout?: number;
  readonly json?: boolean;
}

export interface ConfigFlags extends PluginFlags {
  readonly seed?: number;
  readonly set?: string[];
  readonly model?: string;
  readonly macros?: string[];
  readonly modelOnly?: boolean;
  /** The prefix, on the verbs that take one. */
  readonly epics?: string;
}

export interface RunFlags extends ConfigFlags {
  readonly out?: string;
  readonly resume?: string;
  readonly speed?: number;
  readonly trace?: string;
  readonly workers?: number;
  readonly settings?: string;
  readonly saveSettings?: string;
  readonly manager?: { readonly host: string; readonly port: number };
  readonly pin?: boolean;
}

export function repeated(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

export function durationFlag(text: string): number {
  const ns = parseDuration(text);
  if (ns === undefined) throw new InvalidArgumentError("Give seconds, or a number with a unit, as in 250ms or 2h.");
  return ns;
}

/** NaN for anything but a decimal number; `Number` alone reads empty text as 0. */
export function numberIn(text: string): number {
  return /^\s*[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?\s*$/i.test(text) ? Number(text) : NaN;
}

export function integerFlag(least: number, most = Number.MAX_SAFE_INTEGER): (text: string) => number {
  return (text) => {
    const value = numberIn(text);
    if (Number.isInteger(value) && value >= least && value <= most) return value;
    const range = most < Number.MAX_SAFE_INTEGER
      ? ` from ${least} to ${most}`
      : least >= 0
      ? ` of at least ${least}`
      : "";
    throw new InvalidArgumentError(`Give a whole number${range}.`);
  };
}

function speedFlag(text: string): number {
  const speed = text === "max" ? Infinity : numberIn(text);
  if (!(speed > 0)) throw new InvalidArgumentError('Give a number above 0, or "max".');
  return speed;
}

export function addPluginFlag(command: Command): Command {
  return command.option(
    "--plugin <FILE>",
    "load devices from a TypeScript or JavaScript module; may be repeated",
    repeated,
  );
}

/** For every verb that reads a system. */
export function addConfigFlags(command: Command): Command {
  return addPluginFlag(command)
    .option("--seed <N>", "in place of the files' seed", integerFlag(Number.MIN_SAFE_INTEGER))
    .option("--set <DEVICE.PARAM=VALUE>", "change a parameter; may be repeated", repeated)
    .option("-m, --model <NAME>", "the yMMSL model to take, if the files have several")
    .option("--macros <A=1,B=2>", "the macros of EPICS .db files; may be repeated", repeated)
    .option("--json", "print the result as one JSON value");
}

export function addPluginTimeoutFlag(command: Command): Command {
  return command
    .option("--plugin-timeout <T>", "wall time for a plug-in to answer; 0 for no limit (default: 10s)", durationFlag);
}

/** For every verb that lets time pass. */
export function addCourseFlags(command: Command): Command {
  return addPluginTimeoutFlag(command)
    .option("--speed <N|max>", "virtual seconds in a second (default: 1 when something listens, else max)", speedFlag)
    .option("--trace <FILE>", "write a line of JSON for each update")
    .option("--workers <N>", "threads that make frames (default: as many as pay)", integerFlag(1, 64));
}

/** For every verb that runs a system from its files. */
export function addRunFlags(command: Command): Command {
  return addCourseFlags(addConfigFlags(command))
    .option("--out <DIR>", "the folder for scan files, checkpoints and the journal (default: out)")
    .option("--resume <PATH>", "carry on from a checkpoint, or from the newest in a run's folder")
    .option("--pin", "hold MUSCLE3 programs to their planned cores, as in a Slurm job")
    .option("--settings <FILE>", "restore saved settings first")
    .option("--save-settings <FILE>", "save every writable signal at the end");
}
