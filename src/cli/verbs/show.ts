import { saveYmmsl, showSpec, writeNative } from "../../config/mod.ts";
import { spellNonFinite } from "../../simulation/mod.ts";
import { addPrefixFlag } from "../epics_flags.ts";
import { addConfigFlags, type ConfigFlags } from "../flags.ts";
import { loadSystem } from "../load_system.ts";
import { print } from "../terminal.ts";
import type { Verb } from "./verb.ts";

export const show: Verb = {
  name: "show",
  description: "Print the files as one native file, with every default filled in.",
  example: "examples/demo.yaml --json",
  declare: (command) =>
    addConfigFlags(addPrefixFlag(command.argument("<CONFIG...>", "files of any dialect, merged in order"))).option(
      "--ymmsl",
      "print yMMSL files as one yMMSL file instead",
    ),
  async run(files, flags: ConfigFlags & { ymmsl?: boolean }): Promise<void> {
    if (flags.ymmsl) return print(saveYmmsl(files).replace(/\n$/, ""));
    const { spec, types } = await loadSystem(files, flags);
    print(flags.json ? JSON.stringify(showSpec(spec, types), spellNonFinite, 2) : writeNative(spec, types).trimEnd());
  },
};
