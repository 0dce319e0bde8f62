import { registerHooks } from "node:module";
import { fileURLToPath, pathToFileURL } from "node:url";
import { pluginFiles } from "./plugin_files.ts";

/** Where the generated `beamtwin` module finds the API, since source text cannot carry an object. */
const API_KEY = "beamtwin.plugin.api";

// No such file exists: the load hook supplies its source.
const API_URL = pathToFileURL("/beamtwin-plugin-api.mjs").href;

const PACKAGE = "@beamtwin/beamtwin";

/** By name, or by a path to `src/mod.ts` in any checkout, whose own imports the binary could not load. */
function meansApi(specifier: string, importer: string | undefined): boolean {
  if (specifier === "beamtwin" || specifier === PACKAGE) return true;
  if (!specifier.endsWith("/mod.ts")) return false;
  try {
    const url = new URL(specifier, importer);
    return url.href.endsWith("/src/mod.ts") &&
      JSON.parse(Deno.readTextFileSync(new URL("../deno.json", url))).name === PACKAGE;
  } catch {
    return false;
  }
}

/**
 * Imports a user's TypeScript or JavaScript module and gives its exports.
 *
 * In it, and in whatever it imports, `"beamtwin"` means `api`: the running program's own objects rather than a second
 * copy, with nothing to install. Deno transpiles the TypeScript. Await one call before making the next.
 */
export async function importPlugin(path: string, api: object): Promise<Record<string, unknown>> {
  Reflect.set(globalThis, Symbol.for(API_KEY), api);
  const source = `export const { ${Object.keys(api).join(", ")} } = globalThis[Symbol.for("${API_KEY}")];`;
  const hooks = registerHooks({
    resolve(specifier, context, next) {
      if (meansApi(specifier, context.parentURL)) return { url: API_URL, shortCircuit: true };
      const found = next(specifier, context);
      if (found.url.startsWith("file:")) pluginFiles.add(fileURLToPath(found.url));
      return found;
    },
    load: (url, context, next) =>
      url === API_URL ? { format: "module", source, shortCircuit: true } : next(url, context),
  });
  try {
    return await import(pathToFileURL(path).href);
  } finally {
    // beamtwin's own lazy imports should not pay for the hooks.
    hooks.deregister();
  }
}
