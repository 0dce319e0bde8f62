import { type DeviceType, isDeviceType } from "../kernel/mod.ts";
import { describeFailure, InputError } from "../spec/mod.ts";

/** The devices that the modules export, by name, by default, or in a list. */
export async function loadPlugins(paths: readonly string[]): Promise<DeviceType[]> {
  if (paths.length === 0) return [];
  const [{ importPlugin }, api] = await Promise.all([import("./load_plugin.ts"), import("../mod.ts")]);
  const devices: DeviceType[] = [];
  for (const file of paths) {
    const refusal = (message: string, hint?: string): InputError =>
      new InputError([{ severity: "error", at: { file }, message, hint }]);
    const exported = await importPlugin(file, api).catch((thrown) => {
      throw refusal(`cannot load the plug-in: ${describeFailure(thrown)}`);
    });
    const found = Object.values(exported).flat().filter(isDeviceType);
    if (found.length === 0) throw refusal("the plug-in exports no device", "Export what defineDevice returns.");
    devices.push(...found);
  }
  return devices;
}
