import { cpSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { checkoutPath } from "../support/checkout.ts";
import { FROM_SOURCE } from "../support/cli.ts";
import { outputOf } from "../support/process.ts";
import { type Scratch, scratch } from "../support/scratch.ts";

/** A reader's folder: a copy of examples/, and the source within reach of their imports. */
export function readersFolder(): Scratch {
  const source = `${pathToFileURL(checkoutPath("src"))}/`;
  const api = `${source}mod.ts`;
  const imports = { beamtwin: api, "@beamtwin/beamtwin": api, "./src/": source, "../src/": source };
  const folder = scratch({ "import_map.json": JSON.stringify({ imports }) });
  cpSync(checkoutPath("examples"), folder.join("examples"), { recursive: true });
  // A plug-in may import the API by its path, which beamtwin knows by the manifest beside it.
  for (const name of ["src", "deno.json"]) Deno.symlinkSync(checkoutPath(name), folder.join(name));
  return folder;
}

export function isPlugin(code: string): boolean {
  return /^export\b.*\bdefineDevice\(/m.test(code) && !/\b(await load|Deno\.test)\(/.test(code);
}

/** Runs a shell command in which `beamtwin` is this checkout. Throws unless it exits with 0. */
export function runCommand(command: string, folder: Scratch): Promise<string> {
  const program = [Deno.execPath(), ...FROM_SOURCE].map((word) => `'${word}'`).join(" ");
  const script = `beamtwin() { ${program} "$@"; }\n${command}`;
  return outputOf("bash", ["-c", script], { cwd: folder.path });
}

/** Runs a TypeScript file as a program, or as tests if it declares some. Throws unless it exits with 0. */
export function runProgram(file: string, folder: Scratch): Promise<string> {
  const verb = folder.read(file).includes("Deno.test(") ? "test" : "run";
  const flags = ["--quiet", "-A", "--no-check", "--no-config", "--import-map", "import_map.json"];
  return outputOf(Deno.execPath(), [verb, ...flags, file], { cwd: folder.path });
}
