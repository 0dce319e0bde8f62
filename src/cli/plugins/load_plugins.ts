import { componentSchema, defineLoader, isLoader, isModule, type Loader } from "../../config/mod.ts";
import { declarationFaults, defineDevice, type DeviceType } from "../../kernel/mod.ts";
import { describeFailure, InputError, NS_PER_SECOND, printable, Problems } from "../../spec/mod.ts";
import type { PluginFlags } from "../flags.ts";
import { guardDevice, withinTime } from "./guard_device.ts";
import { LoopWatch } from "./loop_watch.ts";
import { describeWithPlace, loadProblem } from "./plugin_failure.ts";
import { log } from "../terminal.ts";

const DEFAULT_TIMEOUT = 10 * NS_PER_SECOND;
/** A busy machine can take long to transpile, so a short limit on updates is not held against loading. */
const LEAST_LOAD_TIMEOUT = 20 * NS_PER_SECOND;

/** Something that defineDevice gave, however faulty, or a bare declaration. */
function asDeclaration(value: unknown): DeviceType | undefined {
  if (typeof value !== "object" || value === null) return undefined;
  if (Object.getOwnPropertyDescriptor(value, "params")?.get) return value as DeviceType;
  return "type" in value && "update" in value ? defineDevice(value as DeviceType) : undefined;
}

async function exportsOf(file: string, timeout: number, loops: LoopWatch): Promise<unknown[]> {
  const [{ importPlugin }, api] = await Promise.all([import("./import_plugin.ts"), import("../../mod.ts")]);
  const stat = await Deno.stat(file).catch((thrown) => Promise.reject(describeFailure(thrown)));
  if (stat.isDirectory) throw "it is a folder";
  if (!isModule(file)) throw "its name must end in .ts, .js, .mts or .mjs";
  const limit = timeout && Math.max(timeout, LEAST_LOAD_TIMEOUT);
  const task = { who: `the plug-in ${printable(file)}`, what: "top-level code", limit, exitCode: 2 } as const;
  const exported = await loops.run(task, () => withinTime(importPlugin(file, api), limit));
  const grouped = exported.default && !asDeclaration(exported.default) && !isLoader(exported.default)
    ? Object.values(exported.default)
    : [];
  return [...Object.values(exported).flat(), ...grouped];
}

/** A timer or a promise that a plug-in left behind has no caller to report to. */
function reportStrayFailure(event: ErrorEvent | PromiseRejectionEvent): void {
  event.preventDefault();
  const thrown = "reason" in event ? event.reason : event.error;
  log(printable(`beamtwin: code that nothing awaits failed: ${describeWithPlace(thrown)}`));
  Deno.exit(1);
}

/** With a time limit, and failures that name their place in the plug-in. */
function guardLoader(loader: Loader, timeout: number, loops: LoopWatch): Loader {
  const limit = timeout && Math.max(timeout, LEAST_LOAD_TIMEOUT);
  const task = { who: `the loader "${loader.name}"`, what: "load", limit, exitCode: 2 } as const;
  const load: Loader["load"] = (input, options) =>
    loops.run(task, () => withinTime(Promise.try(() => loader.load(input, options)), limit))
      .catch((thrown) => Promise.reject(thrown instanceof InputError ? thrown : describeWithPlace(thrown)));
  return defineLoader({ ...loader, load });
}

/** The devices and loaders that the modules export: by name, by default, or in a list. Throws an InputError with every fault. */
export async function loadPlugins(
  { plugin: files = [], pluginTimeout = DEFAULT_TIMEOUT, json }: PluginFlags,
): Promise<{ devices: DeviceType[]; loaders: Loader[] }> {
  if (files.length === 0) return { devices: [], loaders: [] };
  addEventListener("error", reportStrayFailure);
  addEventListener("unhandledrejection", reportStrayFailure);
  // With --json, stdout holds one value and nothing else.
  if (json) console.log = console.info = console.debug = console.error;

  const loops = new LoopWatch(pluginTimeout);
  const problems = new Problems();
  const seen = new Set<unknown>();
  const origins = new Map<string, string>();
  const devices: DeviceType[] = [];
  const loaders = new Map<string, Loader>();
  for (const file of files) {
    const exported = await exportsOf(file, pluginTimeout, loops)
      .catch((thrown) => void problems.all.push(loadProblem(file, thrown)));
    const found = exported?.filter(asDeclaration);
    if (found?.length === 0 && !exported!.some(isLoader)) {
      problems.error({ file }, "the plug-in exports no device", "Export what defineDevice or defineLoader returns.");
    }
    for (const loader of exported?.filter(isLoader) ?? []) {
      if (typeof loader.name !== "string" || typeof loader.load !== "function") {
        problems.error({ file }, "a loader needs a name, and a function load");
      } else if ((loaders.get(loader.name) ?? loader) !== loader) {
        problems.error({ file }, `there are two loaders called "${loader.name}"`, "Rename one.");
      } else loaders.set(loader.name, loader);
    }
    for (const value of found ?? []) {
      if (seen.has(value)) continue;
      seen.add(value);
      const device = asDeclaration(value)!;
      const faults = declarationFaults(device, Object.keys(componentSchema.shape));
      if (origins.has(device.type)) faults.push(`${origins.get(device.type)} defines it already; rename one`);
      const name = typeof device.type === "string" ? `the type "${device.type}"` : "a device";
      for (const fault of faults) problems.error({ file }, `${name} is refused: ${fault}`);
      if (faults.length > 0) continue;
      origins.set(device.type, file);
      devices.push(device);
    }
  }
  if (problems.all.length > 0) throw new InputError(problems.all);
  return {
    devices: devices.map((device) => guardDevice(device, pluginTimeout, loops)),
    loaders: Array.from(loaders.values(), (loader) => guardLoader(loader, pluginTimeout, loops)),
  };
}
