import { isMapping, nearest, type Problems, READOUTS, type Sourced, z } from "../../spec/mod.ts";
import { brokenComponent, type ComponentDraft, type Dialect } from "../draft.ts";
import { pyYaml } from "../yaml/scalars.ts";
import { BEC_CLASSES } from "./bec_classes.ts";
import { PeerKeys } from "./peer_keys.ts";

const SCHEMAS = {
  deviceClass: z.string(),
  enabled: z.boolean(),
  readoutPriority: z.enum(READOUTS),
  deviceConfig: z.record(z.string(), z.unknown()).nullish(),
  deviceTags: z.array(z.coerce.string()).nullish(),
  description: z.string().nullish(),
  readOnly: z.boolean().nullish(),
};

function lowerDevice(name: string, entry: Sourced, problems: Problems): ComponentDraft {
  const at = entry.keyAt;
  if (!isMapping(entry.value)) {
    problems.error(at, `${name} must be a mapping with deviceClass, enabled and readoutPriority`);
    return brokenComponent(name, at);
  }
  const keys = new PeerKeys(name, entry, problems);
  const deviceClass = keys.take("deviceClass", SCHEMAS.deviceClass);
  const config = keys.take("deviceConfig", SCHEMAS.deviceConfig) && keys.raw("deviceConfig");
  const common = {
    name,
    at,
    enabled: keys.take("enabled", SCHEMAS.enabled)?.value,
    readout: keys.take("readoutPriority", SCHEMAS.readoutPriority)?.value,
    tags: keys.take("deviceTags", SCHEMAS.deviceTags)?.value ?? undefined,
    description: keys.take("description", SCHEMAS.description)?.value || undefined,
    readOnly: keys.take("readOnly", SCHEMAS.readOnly)?.value ?? undefined,
  };
  // These steer BEC's device server, which has no part here.
  keys.accept("needs", "onFailure", "softwareTrigger", "userParameter", "connectionTimeout", "name");
  keys.reportRest("warn");
  if (keys.faulty || !deviceClass) return brokenComponent(name, at);

  const lowering = BEC_CLASSES.get(deviceClass.value);
  if (!lowering) {
    const unavailable = `beamtwin cannot simulate its class, ${deviceClass.value}`;
    const last = (path: string): string => path.slice(path.lastIndexOf(".") + 1);
    const meant = nearest(last(deviceClass.value), [...BEC_CLASSES.keys()].map(last));
    const hint = meant && `Did you mean "ophyd_devices.${meant}"?`;
    if (common.enabled) problems.warn(deviceClass.at, `${name} is left out: ${unavailable}`, hint);
    return { ...common, type: deviceClass, params: { value: {} }, inputs: new Map(), unavailable };
  }
  const settings = new PeerKeys(`${name}.deviceConfig`, config ?? { value: {}, at }, problems);
  settings.accept("name", "labels", "device_access");
  const { params, inputs = new Map() } = lowering.lower(settings, entry, problems);
  settings.reportRest("error");
  if (settings.faulty) return brokenComponent(name, at);
  return { ...common, type: { value: lowering.type, at: deviceClass.at }, params, inputs };
}

/** BEC's device file: a mapping from names to entries. */
export const bec: Dialect = {
  rules: { scalars: pyYaml, repeatedKey: "warn" },
  recognises: ({ value }) =>
    isMapping(value) &&
    Object.values(value).some((entry) => isMapping(entry) && ("deviceClass" in entry || "readoutPriority" in entry)),
  lower: (root, problems) => ({
    components: Array.from(root.parts!, ([name, entry]) => lowerDevice(name, entry, problems)),
  }),
};
