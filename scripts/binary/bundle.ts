// Imported so that Deno fetches it before its folder is asked for.
import "npm:yaml@2.9.1";
import { join, parse } from "node:path";
import { pathToFileURL } from "node:url";
import { deferBuiltins } from "./defer_builtins.ts";
import { inlineKafkaWasm } from "./inline_kafka_wasm.ts";
import { DEVICES_URL, lazyDevices } from "./lazy_devices.ts";
import { runTool } from "./run_tool.ts";

/** Builds of libraries that start sooner. */
const IMPORTS = {
  // The build for Node loads Node's `process`, and asks it something for every token.
  "npm:yaml@2.9.1": new URL("browser/index.js", import.meta.resolve("npm:yaml@2.9.1/package.json")).href,
  "npm:zod@4.6.7": import.meta.resolve("./zod_in_english.ts"),
};

/** In the files that every start loads: the entry, and whatever it imports statically. */
async function deferAtStart(folder: string): Promise<void> {
  const names = new Set(["main.js"]);
  for (const name of names) {
    const code = await Deno.readTextFile(join(folder, name));
    for (const [, chunk] of code.matchAll(/(?:from|import)"\.\/(chunk-\w+\.js)"/g)) names.add(chunk);
    const deferred = deferBuiltins(code);
    const [eager] = /import\{[\w$, ]+\}from"node:(fs|path|crypto)";/.exec(deferred) ?? [];
    if (eager) throw new Error(`every start would load a module of Node's, for a class or a constant in: ${eager}`);
    await Deno.writeTextFile(join(folder, name), deferred);
  }
}

/**
 * Bundles a program and its libraries into `folder`, and gives the path of its entry, `main.js`.
 *
 * Each dynamic import becomes a file of its own, so a start that does not use h5wasm never reads its megabytes.
 * Minifying shortens the start too.
 */
export async function bundle(source: string, folder: string): Promise<string> {
  const [importMap, devices] = [`${folder}.imports.json`, `${folder}.devices.js`];
  await Deno.writeTextFile(devices, await lazyDevices());
  await Deno.writeTextFile(
    importMap,
    JSON.stringify({ imports: { ...IMPORTS, [DEVICES_URL]: pathToFileURL(devices) } }),
  );
  const options = ["--minify", "--code-splitting", "--import-map", importMap];
  await runTool(Deno.execPath(), ["bundle", ...options, "--outdir", folder, source]);
  const entry = join(folder, "main.js");
  await Deno.rename(join(folder, `${parse(source).name}.js`), entry);
  await deferAtStart(folder);
  await inlineKafkaWasm(folder);
  return entry;
}
