import { prepareSpec } from "../../src/simulation/mod.ts";
import type { Scratch } from "../support/scratch.ts";
import { type Block, blocksOf } from "./markdown.ts";
import { isPlugin, readersFolder, runCommand, runProgram } from "./reader.ts";

function commandsOf({ language, code }: Block): string[] {
  const lines = language === "sh" ? code.replaceAll("\\\n", " ").split("\n") : [];
  return lines.filter((line) => line.startsWith("beamtwin "));
}

/** Valid by itself, or laid over one of the files that the page has saved so far. */
async function validate(file: string, earlier: string[], plugins: string[], folder: Scratch): Promise<void> {
  let first: unknown;
  for (const files of [[file], ...earlier.toReversed().map((base) => [base, file])]) {
    try {
      if (plugins.length === 0) await prepareSpec(files.map((name) => folder.join(name)), {});
      else await runCommand(`beamtwin validate ${files.join(" ")} --plugin ${plugins.join(" --plugin ")}`, folder);
      return;
    } catch (thrown) {
      first ??= thrown;
    }
  }
  throw first;
}

/** Follows a page as docs/development.md describes, and gives what went wrong, each as `LINE: cause`. */
export async function runPage(page: string): Promise<string[]> {
  using folder = readersFolder();
  const blocks = blocksOf(page);
  const uses = blocks.flatMap((block) => block.language === "ts" ? [block.code] : commandsOf(block)).join("\n");
  const configs: string[] = [];
  const plugins: string[] = [];
  const failures: string[] = [];
  for (const block of blocks) {
    const { language, code, line, name } = block;
    const file = name ?? `line_${line}.${language}`;
    folder.write(file, code);
    try {
      for (const command of commandsOf(block)) await runCommand(command, folder);
      if (language === "yaml") {
        if (!uses.includes(file)) await validate(file, configs, plugins, folder);
        if (name) configs.push(name);
      } else if (language === "ts" && name && isPlugin(code)) {
        plugins.push(name);
        if (!uses.includes(`--plugin ${name}`)) await runCommand(`beamtwin devices --plugin ${name}`, folder);
      } else if (language === "ts") {
        await runProgram(file, folder);
      }
    } catch (thrown) {
      failures.push(`${line}: ${(thrown as Error).message}`);
    }
  }
  return failures;
}
