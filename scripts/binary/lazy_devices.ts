import { globSync } from "node:fs";
import { fileURLToPath, pathToFileURL } from "node:url";
import * as devices from "../../src/devices/mod.ts";

export const DEVICES_URL: string = import.meta.resolve("../../src/devices/mod.ts");

/** For each value that a file of devices exports: that file and the name, as they stand in source text. */
async function findExports(): Promise<Map<unknown, { file: string; name: string }>> {
  const found = new Map<unknown, { file: string; name: string }>();
  for (const path of globSync(fileURLToPath(new URL("**/*.ts", DEVICES_URL))).sort()) {
    if (path.endsWith("mod.ts")) continue;
    for (const [name, value] of Object.entries(await import(pathToFileURL(path).href))) {
      found.set(value, { file: JSON.stringify(path), name });
    }
  }
  return found;
}

/**
 * The source of a stand-in for `src/devices/mod.ts` in which a device's file runs when its type is first asked for.
 * Building the schemas of all the types would be a sixth of a start. The bundler defers a module that is `require`d.
 */
export async function lazyDevices(): Promise<string> {
  const exported = await findExports();
  const originOf = (label: string, value: unknown): { file: string; name: string } => {
    const origin = exported.get(value);
    if (!origin) throw new Error(`${label} must be exported by a file in src/devices/ other than a mod.ts.`);
    return origin;
  };
  const { BUILT_IN_DEVICES, ...others } = devices;
  const reexports = Object.entries(others).map(([alias, value]) => {
    const { file, name } = originOf(alias, value);
    return `export { ${name} as ${alias} } from ${file};`;
  });
  const loaders = Array.from(BUILT_IN_DEVICES, ([type, device]) => {
    const { file, name } = originOf(`The type "${type}"`, device);
    return `[${JSON.stringify(type)}, () => require(${file}).${name}]`;
  });
  return `
    ${reexports.join("\n")}
    const loaders = new Map([${loaders}]);
    const all = () => new Map(Array.from(loaders, ([type, load]) => [type, load()]));
    export const BUILT_IN_DEVICES = {
      size: loaders.size,
      has: (type) => loaders.has(type),
      get: (type) => loaders.get(type)?.(),
      keys: () => loaders.keys(),
      values: () => all().values(),
      entries: () => all().entries(),
      forEach: (visit) => all().forEach(visit),
      [Symbol.iterator]: () => all().entries(),
    };`;
}
