import { InputError, type Problem } from "../../spec/mod.ts";
import { addPrefixFlag } from "../epics_flags.ts";
import { addConfigFlags, type ConfigFlags } from "../flags.ts";
import { loadSystem } from "../load_system.ts";
import { counted, print } from "../terminal.ts";
import type { Verb } from "./verb.ts";

function printJson(problems: readonly Problem[]): void {
  const of = (wanted: Problem["severity"]): unknown[] =>
    problems.filter(({ severity }) => severity === wanted)
      .map(({ at, message, hint }) => ({ file: at?.file, line: at?.line, column: at?.column, message, hint }));
  print(JSON.stringify({ valid: of("error").length === 0, errors: of("error"), warnings: of("warning") }));
}

export const validate: Verb = {
  name: "validate",
  description: "Report every error in the files, and run nothing.",
  example: "examples/demo.yaml",
  declare: (command) =>
    addConfigFlags(
      addPrefixFlag(command.argument("<CONFIG...>", "files of any dialect, merged in order"))
        .option("--model-only", "let yggdrasil models be unconnected"),
    ),
  async run(files, flags: ConfigFlags): Promise<void> {
    const { spec, warnings } = await loadSystem(files, flags).catch((thrown) => {
      if (flags.json && thrown instanceof InputError) printJson(thrown.problems);
      throw thrown;
    });
    if (flags.json) return printJson(warnings);
    const parts = [
      counted(spec.components.size, "device"),
      counted(spec.wires.length, "wire"),
      counted(spec.scans.length, "scan"),
    ];
    print(`Valid: ${parts.join(", ")}${warnings.length > 0 ? `; ${counted(warnings.length, "warning")}` : ""}.`);
  },
};
