import { readResource } from "../../config/mod.ts";
import { spellNonFinite, typesWith } from "../../simulation/mod.ts";
import { formatProblem } from "../../spec/mod.ts";
import { addPluginFlag, integerFlag, type PluginFlags, repeated } from "../flags.ts";
import { loadPlugins } from "../plugins/load_plugins.ts";
import { log, print } from "../terminal.ts";
import type { Verb } from "./verb.ts";

interface Flags extends PluginFlags {
  readonly loader?: string;
  readonly option?: string[];
  readonly name?: string;
  readonly rows: number;
}

const ROWS_AT_ONCE = 10_000;

/** A long list goes out in pieces, since it may be longer than a string can be. */
function printJson(value: unknown): void {
  if (!Array.isArray(value) || value.length === 0) return print(JSON.stringify(value, spellNonFinite));
  for (let start = 0; start < value.length; start += ROWS_AT_ONCE) {
    const rows = value.slice(start, start + ROWS_AT_ONCE);
    const quick = JSON.stringify(rows);
    const text = quick.includes("null") ? JSON.stringify(rows, spellNonFinite) : quick;
    print(`${start === 0 ? "[" : ""}${text.slice(1, -1)}${start + ROWS_AT_ONCE < value.length ? "," : "]"}`);
  }
}

export const resource: Verb = {
  name: "resource",
  description: "Show a file as its loader and macros give it.",
  example: "examples/data/absorption_edge.csv --json",
  declare(command): void {
    addPluginFlag(command.argument("<FILE>", "a table, a mechanism, a config or any other file that a loader reads"))
      .option("--loader <NAME>", "in place of the one for the file's extension")
      .option("--option <KEY=VALUE>", "one of the loader's options; may be repeated", repeated)
      .option("--name <NAME>", "show this one of the resources that the file defines")
      .option("--rows <N>", "how many rows of a table to show; JSON has them all", integerFlag(1), 40)
      .option("--json", "print the result as one JSON value");
  },
  async run([file], flags: Flags): Promise<void> {
    const { devices, loaders } = await loadPlugins(flags);
    const { loader, option: options, name } = flags;
    const { value, warnings } = await readResource(file, { types: typesWith(devices), loaders, loader, options, name });
    for (const warning of warnings) log(formatProblem(warning));
    if (flags.json) printJson(value);
    else print((await import("../show_data.ts")).showData(value, flags.rows));
  },
};
