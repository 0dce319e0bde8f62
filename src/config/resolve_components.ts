import { type DeviceType, portsOf } from "../kernel/mod.ts";
import { signalsOf } from "../signals/mod.ts";
import {
  checkAgainst,
  type ComponentSpec,
  type Problems,
  type Sourced,
  sourcedMap,
  suggest,
  type Thresholds,
} from "../spec/mod.ts";
import { withTextAsSpelled } from "./as_text.ts";
import { componentSchema } from "./dialects/native.ts";
import type { ComponentDraft } from "./draft.ts";
import { resolvePaths } from "./file_path.ts";

const COMMON_KEYS = Object.keys(componentSchema.shape);

/** The thresholds by signal. They are checked only here, since overlays may each give some of a signal's. */
function resolveAlarms(
  alarms: Sourced,
  component: ComponentSpec,
  type: DeviceType,
  problems: Problems,
): ComponentSpec["alarms"] {
  const signals = signalsOf(type, component);
  const given = [...alarms.parts ?? []].filter(([, { value }]) => value !== null);
  for (const [name, { value, keyAt, at }] of given) {
    const { lolo, low, high, hihi } = value as Thresholds;
    const levels = [lolo, low, high, hihi].filter((level) => level !== undefined);
    if (!signals.has(name)) {
      const hint = suggest(name, signals.keys(), "Signals");
      problems.error(keyAt ?? at, `${component.name} has no signal "${name}"`, hint);
    } else if (levels.some((level, index) => level < levels[index - 1])) {
      problems.error(keyAt ?? at, `${component.name}.alarms.${name} must rise from lolo through low and high to hihi`);
    }
  }
  return given.length > 0 ? sourcedMap(given).value as ComponentSpec["alarms"] : undefined;
}

function checkPortNames(component: ComponentSpec, type: DeviceType, problems: Problems): void {
  const { name, at, params, portNames = {} } = component;
  const declared = (["inputs", "outputs"] as const).flatMap((side) => {
    const keys = [...portsOf(type, side, { params }).keys()];
    if (portsOf(type, side, component).size < keys.length) {
      problems.error(at, `${name}.port_names gives two of its ${side} the same name`);
    }
    return keys;
  });
  for (const key of Object.keys(portNames)) {
    if (!declared.includes(key)) {
      problems.error(at, `${name} has no port "${key}" to rename`, suggest(key, declared, "Ports"));
    }
  }
}

/** The keys as given, less those that belong under `params`, which are reported. */
function withoutModelKeys({ name, params: given }: ComponentDraft, type: DeviceType, problems: Problems): Sourced {
  const { shape } = type.params;
  if (!shape.model || !shape.params || !given.parts) return given;
  const entries = [...given.parts];
  const own = sourcedMap(entries.filter(([key]) => Object.hasOwn(shape, key))).value as { params?: object };
  const rest = entries.filter(([key, { value, keyAt, at }]) => {
    if (Object.hasOwn(shape, key)) return true;
    if (!type.params.safeParse({ ...own, params: { ...own.params, [key]: value } }).success) return true;
    const hint = `It belongs to the model: put it under "params", as ${name}.params.${key}.`;
    problems.error(keyAt ?? at, `${name} has no key "${key}"`, hint);
    return false;
  });
  return { ...given, ...sourcedMap(rest, given.at) };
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
      hint: `A type of your own needs --plugin FILE. ${
        suggest(typeName, [...parts, ...types.keys()], "Types", { most: 99 })
      }`,
    };
    problems.error(draft.type!.at, message, hint);
    return undefined;
  }
  const params = type.params.safeParse(draft.params.value, { jitless: true }).data ??
    checkAgainst(
      type.params,
      withTextAsSpelled(type.params, withoutModelKeys(draft, type, problems)),
      name,
      problems,
      COMMON_KEYS,
    );
  if (!params) return undefined;
  resolvePaths(draft, params, type, problems);
  const doubt = unavailable
    ? undefined
    : type.doubt?.(params, [...draft.inputs].flatMap(([port, wire]) => wire ? port : []));
  if (doubt) problems.warn(at, `${name} ${doubt}`);
  const readout = draft.readout ?? (type.trigger ? "monitored" : undefined);
  const component = { ...common, params, readout, inputUnits: draft.inputUnits };
  if (portNames) checkPortNames(component, type, problems);
  return { ...component, alarms: draft.alarms && resolveAlarms(draft.alarms, component, type, problems) };
}
