/** Looks for the packages that a model says it needs. Nothing is ever installed. */

import { existsSync } from "node:fs";
import { join } from "node:path";
import type { ModelParams } from "../../devices/mod.ts";
import type { Toolbox } from "./toolbox.ts";

type Dependent = Pick<ModelParams, "language" | "interpreter" | "dependencies">;
type Dependency = NonNullable<ModelParams["dependencies"]>[number];

/** Prints those of its arguments, such as `units>=0.8`, that are lacking. */
const R_CHECK = `for (wanted in commandArgs(TRUE)) {
  parts <- regmatches(wanted, regexec("^([[:alnum:].]+)[ (]*([<>=]*) *([0-9.-]*)", wanted))[[1]]
  test <- switch(parts[3], "=" = "==", parts[3])
  found <- system.file(package = parts[2]) != ""
  if (!found || test != "" && !match.fun(test)(packageVersion(parts[2]), parts[4])) cat(wanted, "\\n", sep = "")
}`;

/** The language's own manager, unless another is named. An address or a file does not say what it installs. */
function managerOf({ package: wanted, language, package_manager }: Dependency): string {
  if (!/^\w[\w.-]*\s*($|[[(<>=!~;])/.test(wanted)) return "system";
  const manager = package_manager?.toLowerCase() ?? { python: "pip", r: "cran" }[language];
  return manager === "pip" || manager === "cran" ? manager : "system";
}

async function lackingIn(manager: string, wanted: string[], tools: Toolbox, params: Dependent): Promise<string[]> {
  if (wanted.length === 0) return [];
  const own = params.language === (manager === "pip" ? "python" : "r") ? params.interpreter : undefined;
  const command = manager === "pip"
    ? [...own?.length && own[0] !== "python" ? own : ["python3"], "-m", "yggdrasil._dependencies"]
    : [own?.[0] ?? "Rscript", "-e", R_CHECK];
  const answer = await tools.ask([...command, ...wanted]);
  return answer?.split("\n").filter(Boolean) ?? wanted;
}

async function isOnSystem(wanted: string, tools: Toolbox): Promise<boolean> {
  const name = /^\w[\w.+-]*/.exec(wanted)?.[0];
  if (!name) return false;
  const conda = join(tools.env.CONDA_PREFIX ?? "/nonexistent", "conda-meta");
  if (existsSync(conda) && [...Deno.readDirSync(conda)].some((one) => one.name.startsWith(`${name}-`))) return true;
  if ((await tools.ask(["dpkg-query", "-W", "-f=${db:Status-Status}", name]))?.startsWith("installed")) return true;
  for (const command of [["pkg-config", "--exists"], ["rpm", "-q"], ["brew", "list"], ["which"]]) {
    if (await tools.ask([...command, name]) !== undefined) return true;
  }
  return false;
}

/** Names what is lacking. That stops nothing, since a model may not use all that it lists, and packages have many names. */
export async function checkDependencies(
  tools: Toolbox,
  params: Dependent,
  log: (text: string) => void,
): Promise<void> {
  const byManager = Map.groupBy(params.dependencies ?? [], managerOf);
  const wantedBy = (manager: string): string[] => byManager.get(manager)?.map((one) => one.package) ?? [];
  const missing: string[] = [];
  for (const [manager, language] of [["pip", "Python"], ["cran", "R"]]) {
    const lacking = await lackingIn(manager, wantedBy(manager), tools, params);
    missing.push(...lacking.map((wanted) => `${wanted} (${language})`));
  }
  for (const wanted of wantedBy("system")) if (!await isOnSystem(wanted, tools)) missing.push(wanted);
  if (missing.length === 0) return;
  log(`warning: ${tools.name}'s dependencies ${missing.join(", ")} were not found, and beamtwin installs nothing`);
}
