import { toScanSpec } from "../../acquisition/mod.ts";
import { checkAgainst, isMapping, type Problems, READOUTS, type Sourced, sourcedMap, z } from "../../spec/mod.ts";
import { brokenComponent, type ComponentDraft, type Dialect } from "../draft.ts";
import { yaml12 } from "../yaml/scalars.ts";

export const fileSchema = z.strictObject({
  seed: z.int().optional().describe("Decides every random number; 0 by default."),
  devices: z.record(z.string(), z.unknown()).nullish().describe("The components, by name."),
  scans: z.array(z.unknown()).nullish().describe("Run one after the other."),
});

/** The keys that every component has. All others are parameters of its type. */
export const componentSchema = z.object({
  type: z.string().optional().describe("Left out to amend a device from an earlier file."),
  inputs: z.record(z.string(), z.string({ error: "must name an output, as DEVICE.PORT" }).nullable()).nullish()
    .describe("For each input, the output that it reads: DEVICE.PORT, or DEVICE for its main one."),
  description: z.string().optional(),
  tags: z.array(z.string()).optional(),
  readout: z.enum(READOUTS).optional().describe("When a scan that names no readings reads it."),
  read_only: z.boolean().optional().describe("Refuses writes, but for a detector's trigger and exposure."),
  enabled: z.boolean().optional().describe("With false it is left out, and using it is an error."),
  port_names: z.record(z.string(), z.string()).optional().describe("Other names for its ports."),
});

export function lowerComponent(name: string, entry: Sourced, problems: Problems): ComponentDraft {
  const at = entry.keyAt ?? entry.at;
  if (!isMapping(entry.value)) {
    problems.error(at, `${name} must be a mapping with a type`, `For example: ${name}: { type: motor }`);
    return brokenComponent(name, at);
  }
  const common = checkAgainst(componentSchema, entry, name, problems);
  if (!common) return brokenComponent(name, at);
  const wires = [...entry.parts!.get("inputs")?.parts ?? []];
  return {
    name,
    at,
    type: entry.parts!.get("type"),
    params: sourcedMap([...entry.parts!].filter(([key]) => !Object.hasOwn(componentSchema.shape, key)), at),
    inputs: new Map(
      wires.map(([port, { value, at }]) => [port, value === null ? null : { from: value as string, at }]),
    ),
    description: common.description,
    tags: common.tags,
    readout: common.readout,
    readOnly: common.read_only,
    enabled: common.enabled,
    portNames: common.port_names,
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
    const seed = checkAgainst(fileSchema, root, "", problems)?.seed;
    const [devices, scans] = [root.parts!.get("devices"), root.parts!.get("scans")];
    return {
      seed,
      components: [...isMapping(devices?.value) ? devices.parts! : []].map(([name, entry]) =>
        lowerComponent(name, entry, problems)
      ),
      scans: [...Array.isArray(scans?.value) ? scans.parts!.values() : []].flatMap((scan) =>
        toScanSpec(scan, problems) ?? []
      ),
    };
  },
};
