import type { DeviceType } from "../kernel/mod.ts";
import { type ComponentSpec, listNames, type Mention, refusal, splitAddress, suggest } from "../spec/mod.ts";
import { type SignalDescription, signalsOf } from "./describe.ts";

/** Which of a device's signals its bare name stands for: the one to read, or the one to write. */
export type Role = "main" | "move";

interface Found {
  readonly component: ComponentSpec;
  readonly type: DeviceType;
  readonly signal: SignalDescription;
}

/** The name of the signal that has a role in a component, which its file may have renamed. */
export function signalFor(role: Role | "trigger", { portNames }: ComponentSpec, type: DeviceType): string | undefined {
  const declared = type[role];
  return declared && (portNames?.[declared] ?? declared);
}

/** The signal that `DEVICE` or `DEVICE.SIGNAL` means. Throws an InputError that suggests what was meant. */
export function findSignal(
  { name, at }: Mention,
  role: Role,
  components: ReadonlyMap<string, ComponentSpec>,
  types: ReadonlyMap<string, DeviceType>,
): Found {
  const [owner, part] = splitAddress(name, components);
  const component = components.get(owner);
  if (!component) throw refusal(at, `there is no device "${owner}"`, suggest(owner, components.keys(), "Devices"));
  if (component.unavailable) {
    throw refusal(at, `${owner} cannot be used: ${component.unavailable}`, definedAt(component));
  }

  const type = types.get(component.type)!;
  const signals = signalsOf(type, component);
  const signal = signals.get(part ?? signalFor(role, component, type) ?? "");
  if (signal) return { component, type, signal };
  if (part !== undefined) {
    const hint = suggest(part, signals.keys(), `${owner}'s signals`, { prefix: `${owner}.` });
    throw refusal(at, `${owner} has no signal "${part}"`, hint);
  }
  const usable = [...signals.values()].filter(({ writable }) => role === "main" || writable);
  throw refusal(
    at,
    `${owner} is a ${type.type}, which ${role === "move" ? "does not move" : "has no main reading"}`,
    `Name one of its signals: ${listNames(usable.map(({ address }) => address))}.`,
  );
}

function definedAt({ at }: ComponentSpec): string | undefined {
  return at?.line === undefined ? undefined : `It is defined at ${at.file}:${at.line}.`;
}
