import { existsSync } from "node:fs";
import { resolve } from "node:path";
import type { DeviceType } from "../kernel/mod.ts";
import { signalsOf } from "../signals/mod.ts";
import { checkAgainst, type ComponentSpec, metaOf, type Problems, type Sourced, suggest, type z } from "../spec/mod.ts";
import type { ComponentDraft } from "./draft.ts";
import { pathFrom } from "./file_path.ts";

function checkAlarms(alarms: Sourced, component: ComponentSpec, type: DeviceType, problems: Problems): void {
  const signals = signalsOf(type, component);
  for (const [name, { keyAt, at }] of alarms.parts!) {
    if (signals.has(name)) continue;
    problems.error(keyAt ?? at, `${component.name} has no signal "${name}"`, suggest(name, signals.keys(), "Signals"));
  }
}

/** Makes each parameter of the format "path" absolute: from the file that gives it, or for a flag from here. */
function resolvePaths(
  draft: ComponentDraft,
  params: Record<string, unknown>,
  type: DeviceType,
  problems: Problems,
): void {
  for (const [key, { value, at, keyAt }] of draft.params.parts ?? []) {
    if (typeof value !== "string" || metaOf(type.params.shape[key] as z.ZodType).format !== "path") continue;
    const path = params[key] = resolve(pathFrom(value, at?.line ? at.file : ""));
    if (existsSync(path) || draft.enabled === false) continue;
    // The dialect may have had more to say of it.
    if (keyAt && problems.all.some((problem) => problem.at === keyAt)) continue;
    problems.warn(at, `${draft.name}.${key}: ${path} does not exist`, "A path is relative to the file that gives it.");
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
  resolvePaths(draft, params, type, problems);
  const alarms = draft.alarms?.value as ComponentSpec["alarms"];
  const component = { ...common, params, alarms, readout: draft.readout ?? (type.trigger ? "monitored" : undefined) };
  if (alarms) checkAlarms(draft.alarms!, component, type, problems);
  return component;
}
