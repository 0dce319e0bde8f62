import type { LineCommand, PortAddress } from "../../spec/mod.ts";
import type { DeviceSignals } from "../tables/device_signals.ts";
import { pythonRepr } from "../tables/python_text.ts";

/** Whether Python would hold an output as an int: by its declaration, or as a product of nothing but ints. */
function isInteger({ component, port }: PortAddress, signals: DeviceSignals, depth = 0): boolean {
  const { spec, signals: all } = signals.simulation;
  const own = all.of(component);
  if (signals.isInteger(own.get(port)!)) return true;
  const factors = spec.components.get(component)!.integers ?? [];
  const wires = spec.wires.filter(({ to }) => to.component === component);
  return depth < 100 && factors.length > 0 && wires.length === 1 &&
    factors.every((name) => own.has(name) && signals.isInteger(own.get(name)!)) &&
    isInteger(wires[0].from, signals, depth + 1);
}

function describe(id: string, signals: DeviceSignals): string {
  const { kernel, spec } = signals.simulation;
  const component = kernel.components.get(`${signals.device}.${id}`);
  if (!component) return `ComponentID: ${id}\n`;
  const { name, type, listeners = [], epics } = component.spec;
  const ports = (values: Record<string, unknown>, source: (port: string) => PortAddress): string => {
    const entries = Object.entries(values);
    return `{${
      entries.map(([port, value]) => `'${port}': ${pythonRepr(value, isInteger(source(port), signals))}`).join(", ")
    }}`;
  };
  const feeding = (port: string): PortAddress =>
    spec.wires.find(({ to }) => to.component === name && to.port === port)!.from;
  return [
    `ComponentID: ${id}`,
    ` device: ${type.replace(/(?:^|-)(.)/g, (_, letter) => letter.toUpperCase())}Device`,
    ` adapters: ${pythonRepr(Array(listeners.length + (epics ? 1 : 0)).fill("AdapterContainer"), true)}`,
    ` Inputs: ${ports(component.received(), feeding)}`,
    ` last_outputs: ${ports(component.sent(), (port) => ({ component: name, port }))}\n`,
  ].join("\n");
}

/** The replies of tickit's system adapter, with its spelling. */
export function answerAboutSystem(question: LineCommand["system"], id: string, signals: DeviceSignals): string {
  const { kernel, spec } = signals.simulation;
  const prefix = `${signals.device}.`;
  const short = (name: string): string => name.startsWith(prefix) ? name.slice(prefix.length) : name;
  const inside = [...spec.components.keys()].filter((name) => name.startsWith(prefix) && kernel.components.has(name));
  const ids = [...new Set(inside.map((name) => short(name).split(".")[0]))];
  if (question === "ids") return `dict_keys(${pythonRepr(ids, true)})`;
  if (question === "wiring") {
    const inputsOf = (name: string): unknown =>
      Object.fromEntries(
        spec.wires.filter(({ to }) => to.component === name)
          .map(({ from, to }) => [to.port, `${short(from.component)}:${from.port}`]),
      );
    return pythonRepr(Object.fromEntries(inside.map((name) => [short(name), inputsOf(name)])), true);
  }
  const meant = inside.filter((name) => `${short(name)}.`.startsWith(`${id}.`));
  if (question === "describe") return meant.length > 0 ? describe(id, signals) : "ComponentID not recognised.";
  for (const name of meant) signals.interrupt(name);
  return meant.length > 0 ? `Raised Interupt in ${id}` : "ComponentID not recognised, No interupt raised.";
}
