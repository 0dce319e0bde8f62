import { join, parse } from "node:path";
import { runTool } from "./run_tool.ts";

/**
 * Bundles a program and its libraries into `folder`, and gives the path of its entry, `main.js`.
 *
 * Each dynamic import becomes a file of its own, so a start that does not use h5wasm never reads its megabytes.
 * Minifying shortens the start too.
 */
export async function bundle(source: string, folder: string): Promise<string> {
  await runTool(Deno.execPath(), ["bundle", "--minify", "--code-splitting", "--outdir", folder, source]);
  const entry = join(folder, "main.js");
  await Deno.rename(join(folder, `${parse(source).name}.js`), entry);
  return entry;
}
