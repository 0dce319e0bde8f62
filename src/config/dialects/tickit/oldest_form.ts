import { isMapping, type Problems, type Sourced, sourced, sourcedMap } from "../../../spec/mod.ts";

export const DEVICE_SIMULATION = "tickit.core.components.device_simulation.DeviceSimulation";

const TCP_SERVER = "tickit.adapters.servers.tcp.TcpServer";

export const className = (dotted: string): string => dotted.slice(dotted.lastIndexOf(".") + 1);

/** The one entry of `{DOTTED.NAME: {…}}`. */
function onlyEntry(node: Sourced | undefined): [string, Sourced] | undefined {
  const [first, ...others] = isMapping(node?.value) ? node.parts! : [];
  return first && others.length === 0 && (isMapping(first[1].value) || first[1].value === null) ? first : undefined;
}

/**
 * tickit 0.1 wraps a device and its adapters in a DeviceSimulation. This gives the type and the keys that later releases
 * have side by side, and whether an adapter was asked for.
 */
export function unwrapDevice(entry: Sourced, problems: Problems): { type?: Sourced; entry: Sourced; listens: boolean } {
  const { device, adapters, ...others } = Object.fromEntries(entry.parts!);
  const [type, params] = onlyEntry(device) ?? [];
  if (!params) {
    problems.error(
      device?.at ?? entry.keyAt ?? entry.at,
      'a DeviceSimulation needs "device": a type, with its parameters under it',
    );
    return { entry, listens: false };
  }
  const keys = [...params.parts ?? [], ...Object.entries(others)];
  const list = Array.isArray(adapters?.value) ? [...adapters.parts!.values()] : adapters?.value ? [adapters] : [];
  const own = className(type!);
  const seen = new Set<string>();
  for (const item of list) {
    const [adapter = "", settings] = onlyEntry(item) ?? [];
    // As in ShutterAdapter, AmplifierEpicsAdapter and EigerRESTAdapter.
    if (!className(adapter).startsWith(own) || !adapter.endsWith("Adapter") || seen.has(adapter)) {
      const hint = `A device can have each of its own, such as ${own}Adapter, once.`;
      problems.error(item.at, `beamtwin has no adapter ${adapter || "like this"} here`, hint);
      continue;
    }
    seen.add(adapter);
    for (const [key, value] of settings!.parts ?? []) {
      const [server, place] = key === "server" && onlyEntry(value) || [];
      if (server !== TCP_SERVER) keys.push([key, value]);
      // A TcpServer adds no line ending unless it is told to.
      else keys.push(["format", sourced("%b", value.at)], ...place!.parts ?? []);
    }
  }
  return {
    type: { value: type, at: params.keyAt },
    entry: sourcedMap(keys, entry.keyAt ?? entry.at),
    listens: list.length > 0,
  };
}
