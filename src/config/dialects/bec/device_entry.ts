import { isMapping, nearest, type Problems, READOUTS, type Sourced, z } from "../../../spec/mod.ts";
import { brokenComponent, type ComponentDraft } from "../../draft.ts";
import { PeerKeys } from "../peer_keys.ts";
import { BEC_CLASSES, loweringOf } from "./classes.ts";

const SCHEMAS = {
  deviceClass: z.string(),
  enabled: z.boolean(),
  readoutPriority: z.enum(READOUTS),
  deviceConfig: z.record(z.string(), z.unknown()).nullish(),
  deviceTags: z.array(z.coerce.string()).nullish(),
  description: z.string().nullish(),
  readOnly: z.boolean().nullish(),
};

function classHint(given: string): string | undefined {
  const meant = nearest(given.slice(given.lastIndexOf(".") + 1), [...BEC_CLASSES.keys()]);
  return meant && `Did you mean "${meant}"?`;
}

/** The components that one entry stands for. */
export function lowerEntry(name: string, whole: Sourced, problems: Problems): ComponentDraft[] {
  const at = whole.keyAt;
  const broken = [brokenComponent(name, at)];
  if (!isMapping(whole.value)) {
    problems.error(at, `${name} must be a mapping with deviceClass, enabled and readoutPriority`);
    return broken;
  }
  const keys = new PeerKeys(name, whole, problems);
  const deviceClass = keys.take("deviceClass", SCHEMAS.deviceClass);
  const given = keys.take("deviceConfig", SCHEMAS.deviceConfig) && keys.raw("deviceConfig");
  const enabled = keys.take("enabled", SCHEMAS.enabled)?.value;
  const shared = { at, enabled, readOnly: keys.take("readOnly", SCHEMAS.readOnly)?.value ?? undefined };
  const own = {
    name,
    readout: keys.take("readoutPriority", SCHEMAS.readoutPriority)?.value,
    tags: keys.take("deviceTags", SCHEMAS.deviceTags)?.value ?? undefined,
    description: keys.take("description", SCHEMAS.description)?.value || undefined,
  };
  // These steer BEC's device server, which has no part here.
  keys.accept("needs", "onFailure", "softwareTrigger", "userParameter", "connectionTimeout", "name");
  keys.reportRest("warn");
  // After a fault in another key the rest is still checked, so that the user sees everything at once.
  if (!deviceClass || keys.raw("deviceConfig")?.value && !given) return broken;

  const lowering = loweringOf(deviceClass.value);
  if (!lowering) {
    const unavailable = `beamtwin cannot simulate its class, ${deviceClass.value}`;
    if (enabled) problems.warn(deviceClass.at, `${name} is left out: ${unavailable}`, classHint(deviceClass.value));
    return [{ ...shared, ...own, type: deviceClass, params: { value: {} }, inputs: new Map(), unavailable }];
  }
  const config = new PeerKeys(`${name}.deviceConfig`, given ?? { value: {}, at }, problems);
  config.accept("name", "labels", "kind", "device_access");
  const lowered = lowering({ name, whole, config, problems });
  const hasModels = lowered.some(({ params }) => params.parts?.has("params"));
  if (config.raw("sim_init")?.value && !hasModels && !config.faulty) {
    config.warn("sim_init", `sim_init has no effect: ${deviceClass.value} has no models`);
  }
  config.reportRest("error");
  if (config.faulty || lowered.length === 0) return broken;
  return lowered.map(({ type, part, params, inputs = new Map(), link, ...rest }) => ({
    ...shared,
    ...part === undefined ? own : { name: `${name}.${part}` },
    enabled: rest.enabled ?? enabled,
    type: { value: type, at: deviceClass.at },
    params,
    inputs,
    link,
    epics: rest.epics,
  }));
}
