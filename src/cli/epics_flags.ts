import { type Command, InvalidArgumentError } from "npm:commander@15.1.0";
import { repeated } from "./flags.ts";

export interface EpicsFlags {
  readonly epicsFolder?: string[];
}

function prefixFlag(text: string): string {
  if (/^(?!--)[^\s."'$]*$/.test(text) && !/\p{Cc}/u.test(text)) return text;
  throw new InvalidArgumentError("Give the start of the PVs' names, with no space, dot, quote or $, as in BL01:");
}

export function addPrefixFlag(command: Command, help = "as if run were given this prefix for its PVs"): Command {
  return command.option("--epics <PREFIX>", help, prefixFlag);
}

export function addEpicsFlags(command: Command): Command {
  return addPrefixFlag(command, "serve every device over Channel Access, as PREFIX + its name")
    .option(
      "--epics-folder <DIR>",
      "let clients have files written here too, besides --out and the temporary folder; may be repeated",
      repeated,
    );
}
