import { type ConfigFile, type LoadOptions, loadSpec } from "../config/mod.ts";
import { BUILT_IN_DEVICES } from "../devices/mod.ts";
import type { DeviceType } from "../kernel/mod.ts";
import { InputError, type Problem, type Spec } from "../spec/mod.ts";

export interface PrepareOptions extends Omit<LoadOptions, "types"> {
  /** Users' own kinds of device. One with a built-in type's name takes its place in the user's files. */
  readonly devices?: readonly DeviceType[];
}

type Types = ReadonlyMap<string, DeviceType>;
type Prepared = { spec: Spec; types: Types; warnings: Problem[] };

/** The built-in devices and the user's own, by type. */
export function typesWith(devices: readonly DeviceType[] = []): Types {
  const own = new Map<string, DeviceType>();
  for (const device of devices) {
    if ((own.get(device.type) ?? device) !== device) {
      throw new InputError(`two plug-ins define the type "${device.type}"`, "Rename one, or load only one.");
    }
    own.set(device.type, device);
  }
  // In the binary, going through the built-in devices loads them all.
  return own.size > 0 ? new Map([...BUILT_IN_DEVICES, ...own]) : BUILT_IN_DEVICES;
}

/** Loads files, and their resources, against the built-in devices and the user's own. */
export async function prepareSpec(
  files: readonly ConfigFile[],
  options: PrepareOptions,
): Promise<Prepared> {
  const types = typesWith(options.devices);
  return { ...await loadSpec(files, { ...options, types }), types };
}
