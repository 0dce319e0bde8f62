import { kindOf } from "./kinds.js";

/** The signal to show beside a device's name. */
export function leadOf({ main, signals }) {
  return signals.find(({ address }) => address === main) ?? signals.find(({ origin }) => origin === "output") ??
    signals.find(({ schema }) => kindOf(schema) !== "command");
}

/** What is wanted most: to move it and stop it, or to trigger it. */
export function quickSignals({ move, trigger, signals }) {
  const writable = signals.filter(({ writable }) => writable);
  const commands = writable.filter(({ schema }) => kindOf(schema) === "command");
  return [
    writable.find(({ address }) => address === move),
    commands.find(({ name }) => name === "stop") ?? commands.find(({ address }) => address === trigger),
  ].filter(Boolean);
}

/** The devices that can be an axis, the likeliest first: those that can be stopped, by how much reads them. */
export function moversOf({ devices, wires }) {
  const readers = Map.groupBy(wires, ({ from }) => from.device);
  const canStop = (device) => device.signals.some(({ name }) => name === "stop");
  const rank = (device) => canStop(device) ? readers.get(device.name)?.length ?? 0 : -1;
  return devices.filter(({ move, read_only }) => move && !read_only).sort((a, b) => rank(b) - rank(a));
}
