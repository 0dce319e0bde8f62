import { type ConfigFile, type LoadOptions, loadSpec } from "../config/mod.ts";
import { BUILT_IN_DEVICES } from "../devices/mod.ts";
import type { DeviceType } from "../kernel/mod.ts";
import { InputError, type Problem, type Spec } from "../spec/mod.ts";

export interface PrepareOptions extends Omit<LoadOptions, "types"> {
  /** Users' own kinds of device. One with a built-in type's name takes its place in the user's files. */
  readonly devices?: readonly DeviceType[];
}

/** Loads files against the built-in devices and the user's own. */
export function prepareSpec(
  files: readonly ConfigFile[],
  { devices = [], ...options }: PrepareOptions,
): { spec: Spec; types: ReadonlyMap<string, DeviceType>; warnings: Problem[] } {
  const own = new Map<string, DeviceType>();
  for (const device of devices) {
    if ((own.get(device.type) ?? device) !== device) {
      throw new InputError(`two plug-ins define the type "${device.type}"`, "Rename one, or load only one.");
    }
    own.set(device.type, device);
  }
  // In the binary, going through the built-in devices loads them all.
  const types = own.size > 0 ? new Map([...BUILT_IN_DEVICES, ...own]) : BUILT_IN_DEVICES;
  return { ...loadSpec(files, { ...options, types }), types };
}
