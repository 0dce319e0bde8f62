import {
  merged,
  type Place,
  type Problems,
  type Sourced,
  sourced,
  sourcedMap,
  splitAddress,
  suggest,
} from "../spec/mod.ts";
import { lowerComponent } from "./dialects/native.ts";
import { brokenComponent, type ComponentDraft } from "./draft.ts";
import { readFlagValue } from "./flag_value.ts";

/** Lays what a later file says of a component over what is known. Naming another type starts afresh. */
export function amend(components: Map<string, ComponentDraft>, later: ComponentDraft, problems: Problems): void {
  const earlier = components.get(later.name);
  if (!earlier && !later.type && !later.broken) {
    const hint = components.size > 0 &&
      problems.hint(() => ` ${suggest(later.name, components.keys(), "Devices that it could amend")}`);
    problems.error(later.at, `${later.name} has no type`, `Add one, as in "type: motor".${hint || ""}`);
    components.set(later.name, brokenComponent(later.name, later.at));
  } else if (!earlier || later.type && later.type.value !== earlier.type?.value) {
    components.set(later.name, later);
  } else {
    const said = Object.fromEntries(Object.entries(later).filter(([, value]) => value !== undefined));
    components.set(later.name, {
      ...earlier,
      ...said,
      ...Object.fromEntries(later.emptied?.map((key) => [key, undefined]) ?? []),
      at: earlier.at,
      params: merged(earlier.params, later.params),
      alarms: later.alarms ? merged(earlier.alarms, later.alarms) : earlier.alarms,
      listen: later.listen ? merged(earlier.listen, later.listen) : earlier.listen,
      epics: later.epics ? merged(earlier.epics, later.epics) : earlier.epics,
      inputs: new Map([...earlier.inputs, ...later.inputs]),
    });
  }
}

/** `DEVICE.PARAM=VALUE`, where PARAM may lead further down, as in `diode.params.center=1`. */
export interface Setting {
  readonly address: string;
  readonly value: unknown;
  readonly spelling: string;
  readonly at: Place;
}

export function readSetting(setting: string, problems: Problems): Setting {
  const [, address = "", text = ""] = /^([^=]*)=(.*)$/s.exec(setting) ?? [];
  return {
    address: address.trim(),
    value: readFlagValue(text, problems),
    spelling: text,
    at: { file: `--set ${setting}` },
  };
}

export function applySetting(components: Map<string, ComponentDraft>, setting: Setting, problems: Problems): void {
  const { address, value, spelling, at } = setting;
  const [name, path] = splitAddress(address, components);
  if (!path) return problems.error(at, "a setting reads DEVICE.PARAM=VALUE", "For example: --set x.velocity=2");
  if (!components.has(name)) {
    const [owner] = name.split(".");
    return problems.error(at, `there is no device "${owner}"`, suggest(owner, components.keys(), "Devices"));
  }
  const leaf: Sourced = { ...sourced(value, at), spelling };
  const entry = path.split(".").reduceRight((part, key) => sourcedMap([[key, part]], at), leaf);
  amend(components, lowerComponent(name, entry, problems), problems);
}
