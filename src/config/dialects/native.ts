import { toScanSpec } from "../../acquisition/mod.ts";
import { thresholdsSchema, toFaultSpec } from "../../signals/mod.ts";
import {
  checkAgainst,
  checkpointsSchema,
  isMapping,
  type Problems,
  READOUTS,
  type Sourced,
  sourcedMap,
  z,
} from "../../spec/mod.ts";
import { yaml12 } from "../../storage/mod.ts";
import { withTextAsSpelled } from "../as_text.ts";
import { brokenComponent, type ComponentDraft, type Dialect } from "../draft.ts";
import { checkPart } from "../systems/parts.ts";
import { readWorkflow } from "../workflow.ts";

export const fileSchema = z.strictObject({
  seed: z.int().optional().describe("Decides every random number; 0 by default."),
  listen: z.boolean().optional().describe("With false, none of the devices' ports is opened."),
  resources: z.array(z.unknown()).nullish().describe("Files of data, and how to read them."),
  parts: z.record(z.string(), z.unknown()).nullish().describe("Systems with parameters, to use as types."),
  devices: z.record(z.string(), z.unknown()).nullish().describe("The components, by name."),
  scans: z.array(z.unknown()).nullish().describe("Run one after the other."),
  faults: z.array(z.unknown()).nullish().describe("What goes wrong, and when."),
  checkpoints: checkpointsSchema.nullish().describe("When the whole state is saved."),
  workflow: z.record(z.string(), z.unknown()).nullish().describe("What MUSCLE3 programs share, such as settings."),
});

const mappingOrOff = z.custom((value) => isMapping(value) || value === false, "must be a mapping, or false").nullish();

/** The keys that every component has. All others are parameters of its type. */
export const componentSchema = z.object({
  type: z.string().optional().describe("Left out to amend a device from an earlier file."),
  inputs: z.record(z.string(), z.string({ error: "must name an output, as DEVICE.PORT" }).nullable()).nullish()
    .describe("For each input, the output that it reads: DEVICE.PORT, or DEVICE for its main one."),
  copies: z.int().min(1).max(100_000).optional()
    .describe("Makes a vector: NAME.1, NAME.2 and so on, each with its number for $index."),
  description: z.string().nullish(),
  tags: z.array(z.string()).nullish(),
  readout: z.enum(READOUTS).nullish().describe("When a scan that names no readings reads it."),
  read_only: z.boolean().optional().describe("Refuses writes, but for a detector's trigger and exposure."),
  enabled: z.boolean().optional().describe("With false it is left out, and using it is an error."),
  alarms: z.record(z.string(), thresholdsSchema.nullable()).nullish().describe("By signal: lolo, low, high and hihi."),
  input_units: z.record(z.string(), z.string()).optional().describe("By input, the units that its wire converts to."),
  port_names: z.record(z.string(), z.string()).optional().describe("Other names for its ports."),
  trace_name: z.union([z.string(), z.literal(false)], { error: "must be text, or false" }).optional()
    .describe("What traces call it; false leaves it out of them."),
  listen: mappingOrOff.describe("Its ports for clients: tcp, http and zmq."),
  integers: z.array(z.string()).optional().describe("Signals that its protocols print as 2, not 2.0, until set."),
  epics: mappingOrOff.describe("PV names of its own: pv for the whole device, and records for its signals."),
});

/** Nothing else can be judged of a component with a fault in one of these. */
const VITAL_KEYS = ["type", "inputs", "copies", "enabled", "port_names"];

/** The entry without its faulty common keys, after reporting them, so that its parameters are checked too. */
function soundPart(name: string, written: Sourced, problems: Problems): Sourced | undefined {
  const entry = withTextAsSpelled(componentSchema, written);
  const { error } = componentSchema.safeParse(entry.value, { jitless: true });
  if (!error) return entry;
  checkAgainst(componentSchema, entry, name, problems);
  const faulty = new Set(error.issues.map(({ path }) => path[0]));
  if (VITAL_KEYS.some((key) => faulty.has(key))) return undefined;
  return sourcedMap([...entry.parts!].filter(([key]) => !faulty.has(key)), entry.at);
}

export function lowerComponent(name: string, written: Sourced, problems: Problems): ComponentDraft {
  const at = written.keyAt ?? written.at;
  if (!isMapping(written.value)) {
    problems.error(at, `${name} must be a mapping with a type`, `For example: ${name}: { type: motor }`);
    return brokenComponent(name, at);
  }
  const entry = soundPart(name, written, problems);
  if (!entry) return brokenComponent(name, at);
  const common = entry.value as z.output<typeof componentSchema>;
  const wires = [...entry.parts!.get("inputs")?.parts ?? []];
  return {
    name,
    at,
    type: entry.parts!.get("type"),
    params: sourcedMap([...entry.parts!].filter(([key]) => !Object.hasOwn(componentSchema.shape, key)), at),
    inputs: new Map(
      wires.map(([port, { value, at }]) => [port, value === null ? null : { from: value as string, at }]),
    ),
    description: common.description ?? undefined,
    tags: common.tags ?? undefined,
    readout: common.readout ?? undefined,
    emptied: (["description", "tags", "readout"] as const).filter((key) => common[key] === null),
    readOnly: common.read_only,
    enabled: common.enabled,
    copies: common.copies,
    alarms: entry.parts!.get("alarms"),
    inputUnits: common.input_units,
    portNames: common.port_names,
    traceName: common.trace_name,
    integers: common.integers,
    listen: entry.parts!.get("listen"),
    epics: entry.parts!.get("epics"),
  };
}

/** beamtwin's own files. */
export const native: Dialect = {
  rules: { scalars: yaml12, repeatedKey: "error" },
  recognises: () => true,
  lower(root, problems) {
    if (!isMapping(root.value)) {
      const message = root.value === null ? "the file is empty" : "this is not a beamtwin, tickit or BEC file";
      problems.error(root.at, message, "A beamtwin file starts like this: devices: { x: { type: motor } }");
      return { components: [] };
    }
    const { seed, listen, checkpoints } = checkAgainst(fileSchema, root, "", problems) ?? {};
    const parts = root.parts!.get("parts");
    const devices = root.parts!.get("devices");
    const items = (key: string): Sourced[] => {
      const list = root.parts!.get(key);
      return Array.isArray(list?.value) ? [...list.parts!.values()] : [];
    };
    return {
      seed,
      listen,
      checkpoints: checkpoints ?? undefined,
      workflow: readWorkflow(root, problems),
      parts: new Map(
        [...isMapping(parts?.value) ? parts.parts! : []]
          .map(([name, part]) => [name, checkPart(name, part, problems) ? part : null]),
      ),
      components: [...isMapping(devices?.value) ? devices.parts! : []].map(([name, entry]) =>
        lowerComponent(name, entry, problems)
      ),
      scans: items("scans").flatMap((scan) => toScanSpec(scan, problems) ?? []),
      faults: items("faults").flatMap((fault) => toFaultSpec(fault, problems) ?? []),
    };
  },
};
