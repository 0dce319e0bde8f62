import type { DeviceType } from "../kernel/mod.ts";
import { signalsOf } from "../signals/mod.ts";
import { checkAgainst, type ComponentSpec, type Problems, type Sourced, suggest } from "../spec/mod.ts";
import type { ComponentDraft } from "./draft.ts";

function checkAlarms(alarms: Sourced, component: ComponentSpec, type: DeviceType, problems: Problems): void {
  const signals = signalsOf(type, component);
  for (const [name, { keyAt, at }] of alarms.parts!) {
    if (signals.has(name)) continue;
    problems.error(keyAt ?? at, `${component.name} has no signal "${name}"`, suggest(name, signals.keys(), "Signals"));
  }
}

/** The component with its parameters checked and filled in; undefined after reporting what is wrong. */
export function resolveComponent(
  draft: ComponentDraft,
  types: ReadonlyMap<string, DeviceType>,
  parts: Iterable<string>,
  problems: Problems,
): ComponentSpec | undefined {
  if (draft.broken) return undefined;
  const { name, at, portNames, description, tags, readOnly, traceName, integers } = draft;
  if (name === "" || /\p{Cc}/u.test(name)) {
    problems.error(at, `"${name}" cannot name a device`, "Use letters, digits and underscores.");
    return undefined;
  }
  const typeName = draft.type!.value as string;
  const unavailable = draft.unavailable ?? (draft.enabled === false ? "it is not enabled" : undefined);
  const common = { name, at, type: typeName, portNames, description, tags, readOnly, unavailable, traceName, integers };
  const type = types.get(typeName);
  if (!type) {
    if (unavailable) return { ...common, readout: draft.readout, params: {} };
    const { message, hint } = draft.unknownType ?? {
      message: `${name} has the unknown type "${typeName}"`,
      hint: suggest(typeName, [...parts, ...types.keys()], "Types", { most: 99 }),
    };
    problems.error(draft.type!.at, message, hint);
    return undefined;
  }
  const params = checkAgainst(type.params, draft.params, name, problems);
  if (!params) return undefined;
  const alarms = draft.alarms?.value as ComponentSpec["alarms"];
  const component = { ...common, params, alarms, readout: draft.readout ?? (type.trigger ? "monitored" : undefined) };
  if (alarms) checkAlarms(draft.alarms!, component, type, problems);
  return component;
}
