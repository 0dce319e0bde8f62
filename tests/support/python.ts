import { createHash } from "node:crypto";
import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { checkoutPath } from "./checkout.ts";
import { outputOf, type ProcessOptions } from "./process.ts";
import { succeeds } from "./programs.ts";

/** Each has a list in `requirements/`. They are apart because the peers' pins conflict. */
export type PythonEnvironment = "cantera" | "nexus" | "tickit" | "bec" | "bluesky" | "muscle" | "yggdrasil" | "epics";

const INSTALL_LIMIT_MS = 20 * 60_000;

// The pinned numpy needs 3.11, and Debian ships Python without ensurepip until python3-venv is installed.
const SUITABLE = "import sys, venv, ensurepip; sys.exit(sys.version_info < (3, 11))";

let base: { program: string | undefined } | undefined;

/** The interpreter that environments are made from, if this machine has one. */
export function basePython(): string | undefined {
  base ??= { program: ["python3.11", "python3", "python"].find((name) => succeeds(name, ["-c", SUITABLE])) };
  return base.program;
}

/** The environment's interpreter. The first call on a machine makes the environment, while other callers wait. */
export async function pythonPath(environment: PythonEnvironment): Promise<string> {
  const requirements = checkoutPath(`tests/support/requirements/${environment}.txt`);
  const key = createHash("sha256").update(await Deno.readFile(requirements)).digest("hex").slice(0, 12);
  const cache = join(Deno.env.get("XDG_CACHE_HOME") || join(homedir(), ".cache"), "beamtwin", "python");
  const folder = join(cache, `${environment}-${key}`);
  const python = join(folder, Deno.build.os === "windows" ? "Scripts/python.exe" : "bin/python");
  const marker = join(folder, "complete");
  // `python` is a link, which dangles once the base interpreter is removed.
  const isWhole = () => existsSync(marker) && existsSync(python);
  if (isWhole()) return python;

  // An environment records its own path, so it cannot be built aside and renamed. The lock dies with its holder.
  await Deno.mkdir(cache, { recursive: true });
  using lock = await Deno.open(`${folder}.lock`, { create: true, write: true });
  await lock.lock(true);
  if (isWhole()) return python;

  const program = basePython();
  if (!program) throw new Error("Python 3.11 or later, with venv, is not on PATH");
  console.error(`Making the Python environment "${environment}" in ${folder}`);
  await outputOf(program, ["-m", "venv", "--clear", folder]);
  await outputOf(python, ["-m", "pip", "install", "--quiet", "-r", requirements], {
    timeoutMs: INSTALL_LIMIT_MS,
  });
  await Deno.writeTextFile(marker, "");
  return python;
}

/** Runs `script`, the path of a `.py` file or else Python source. Gives its stdout, or throws with its stderr. */
export async function runPython(
  environment: PythonEnvironment,
  script: string | URL,
  args: string[] = [],
  options: ProcessOptions = {},
): Promise<string> {
  const source = script instanceof URL ? [fileURLToPath(script)] : /^.+\.py$/.test(script) ? [script] : ["-c", script];
  return await outputOf(await pythonPath(environment), [...source, ...args], options);
}
