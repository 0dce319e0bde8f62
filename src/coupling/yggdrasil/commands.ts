import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import type { ModelParams } from "../../devices/mod.ts";
import { compileWithBuildSystem } from "./build/build_systems.ts";
import { cached } from "./cache.ts";
import { compile } from "./build/compile.ts";
import type { Toolbox } from "./toolbox.ts";

export function pythonFor(tools: Toolbox, [name, ...flags]: readonly string[] = []): string[] {
  return [tools.find("Python", ...name && name !== "python" ? [name] : ["python3", "python"]), ...flags];
}

async function rFor(tools: Toolbox, [name = "Rscript", ...flags]: readonly string[] = []): Promise<string[]> {
  const rscript = tools.find("R", name);
  const install =
    'a <- commandArgs(TRUE); install.packages(a[1], a[2], NULL, type = "source"); library(yggdrasil, lib.loc = a[2])';
  await cached(
    join(tools.home, "r-library"),
    (aside) => tools.run([rscript, "-e", install, join(tools.home, "r/yggdrasil"), aside]),
  );
  return [rscript, ...flags];
}

/** Builds what has to be built, and gives the command that starts the model. */
export async function commandFor(tools: Toolbox, params: ModelParams): Promise<string[]> {
  const { language, interpreter, args: [first, ...rest], function: name } = params;
  if (interpreter?.length === 0 || language === "executable") {
    const beside = resolve(params.working_dir, first);
    return [existsSync(beside) ? beside : tools.find("its program", first), ...rest];
  }
  if (language === "python") {
    const source = first.startsWith("-") ? first : tools.source(first);
    return [...pythonFor(tools, interpreter), ...name ? ["-m", "yggdrasil._functions", name] : [], source, ...rest];
  }
  if (language === "r") {
    const source = tools.source(first);
    return [
      ...await rFor(tools, interpreter),
      ...name ? ["-e", "yggdrasil:::serve_function()", name] : [],
      source,
      ...rest,
    ];
  }
  return await (language === "make" || language === "cmake" ? compileWithBuildSystem : compile)(tools, params);
}
