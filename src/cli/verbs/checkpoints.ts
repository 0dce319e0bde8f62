import { checkpointsFromZero } from "../../numeric/mod.ts";
import { InputError, NS_PER_SECOND } from "../../spec/mod.ts";
import { addConfigFlags, type ConfigFlags, durationFlag, numberIn } from "../flags.ts";
import { loadSystem } from "../load_system.ts";
import { counted, log, print } from "../terminal.ts";
import type { Verb } from "./verb.ts";

const MOST_LISTED = 1_000_000;

/** A bare number is not rounded to nanoseconds, since a MUSCLE3 model's steps may be far shorter. */
const secondsFlag = (text: string): number => numberIn(text) || durationFlag(text) / NS_PER_SECOND;

export const checkpoints: Verb = {
  name: "checkpoints",
  description: "List the virtual times, in seconds, at which the files ask for a checkpoint.",
  example: "examples/demo.yaml --until 1h",
  declare(command): void {
    addConfigFlags(command.argument("<CONFIG...>", "files of any dialect, merged in order"))
      .option("--until <T>", "the last time to list; needed if the rules have no end", secondsFlag);
  },
  async run(files, flags: ConfigFlags & { until?: number }): Promise<void> {
    const { spec } = await loadSystem(files, flags);
    const { simulationTime: rules, wallclockTime, atEnd } = spec.checkpoints;
    const times: number[] = [];
    for (const time of checkpointsFromZero(rules)) {
      if (time > (flags.until ?? Infinity)) break;
      if (times.push(time) > MOST_LISTED) {
        throw new InputError(`there are more than ${counted(MOST_LISTED, "checkpoint")}`, "List fewer with --until.");
      }
    }
    if (flags.json) return print(JSON.stringify(times));
    if (times.length > 0) print(times.join("\n"));
    const others = [wallclockTime.length > 0 && "others by the wall clock", atEnd && "one at the end"];
    log([`${counted(times.length, "checkpoint")} by virtual time`, ...others.filter(Boolean)].join("; "));
  },
};
