import { Document, Scalar, visit } from "npm:yaml@2.9.1";
import { writeScan } from "../acquisition/mod.ts";
import type { DeviceType } from "../kernel/mod.ts";
import { writeFault } from "../signals/mod.ts";
import {
  asWritten,
  type ComponentSpec,
  isMapping,
  type PortAddress,
  type Spec,
  writeCheckpoints,
  type z,
} from "../spec/mod.ts";
import { asSelfContained } from "./resources/packed.ts";
import { showWorkflow, workflowText } from "./workflow.ts";

type Types = ReadonlyMap<string, DeviceType>;
type Plain = Record<string, unknown>;

const address = ({ component, port }: PortAddress): string => `${component}.${port}`;

function writeComponent(
  component: ComponentSpec,
  types: Types,
  store: typeof asSelfContained = (value) => value,
): Plain {
  const { type, params, description, tags, readout, readOnly, portNames, unavailable } = component;
  const shape = types.get(type)?.params.shape ?? {};
  return {
    type,
    ...Object.fromEntries(
      Object.entries(params).map((
        [key, value],
      ) => [key, store(asWritten(shape[key] as z.ZodType, value), shape[key] as z.ZodType)]),
    ),
    description,
    tags,
    readout,
    read_only: readOnly || undefined,
    enabled: unavailable ? false : undefined,
    alarms: component.alarms,
    input_units: component.inputUnits,
    port_names: portNames,
    trace_name: component.traceName,
    integers: component.integers,
    listen: component.listeners &&
      Object.fromEntries(component.listeners.map(({ name, given, host, port }) => [name, { host, port, ...given }])),
    epics: component.epics,
  };
}

/** The Spec as `show --json` gives it. Durations are in seconds. */
export function showSpec({ seed, components, wires, scans, faults, checkpoints, workflow }: Spec, types: Types): Plain {
  return {
    seed,
    components: Object.fromEntries(
      Array.from(
        components,
        ([name, spec]) => [name, { ...writeComponent(spec, types), unavailable: spec.unavailable }],
      ),
    ),
    wires: wires.map(({ from, to }) => ({ from: address(from), to: address(to) })),
    scans: scans.map(writeScan),
    faults: faults.map(writeFault),
    checkpoints: writeCheckpoints(checkpoints) ?? {},
    ...workflow && { workflow: showWorkflow(workflow) },
  };
}

/** Laying a device out takes the library 10 kB and 50 µs, and a run's first write waits for its journal's config. */
const MOST_LAID_OUT = 2000;

function yamlOf(value: Plain): string {
  const document = new Document(value, { aliasDuplicateObjects: false });
  visit(document, {
    // Without quotes this would be read back as a merge key.
    Scalar: (_, scalar) => void (scalar.value === "<<" && (scalar.type = Scalar.QUOTE_DOUBLE)),
    Seq: (_, list) => void (list.flow = list.items.every((item) => item instanceof Scalar)),
  });
  return document.toString({ lineWidth: 0, flowCollectionPadding: false });
}

/** A device as one line of JSON, which is YAML too, unless it holds something that JSON would change. */
function lineOf(name: string, device: Plain): string {
  let exact = true;
  const json = JSON.stringify({ [name]: device }, (_, value) => {
    const plain = value === null || typeof value !== "object" || Array.isArray(value) || isMapping(value);
    exact &&= typeof value === "number" ? Number.isFinite(value) : plain;
    return value;
  });
  if (!exact || name.length > 200 || /[^ -~]/.test(json)) {
    return yamlOf({ devices: new Map([[name, device]]) }).slice("devices:\n".length);
  }
  return `  ${JSON.stringify(name)}: ${json.slice(JSON.stringify(name).length + 2, -1)}\n`;
}

/** The Spec as a native file, with every default spelled out. Loading it gives the same system. */
export function writeNative(
  { seed, components, wires, scans, faults, checkpoints, workflow }: Spec,
  types: Types,
): string {
  const incoming = Map.groupBy(wires, ({ to }) => to.component);
  const devices = [...components];
  const entryOf = ([name, spec]: [string, ComponentSpec]): [string, Plain] => {
    const inputs = incoming.get(name)?.map(({ from, to }) => [to.port, address(from)]);
    return [name, { ...writeComponent(spec, types, asSelfContained), inputs: inputs && Object.fromEntries(inputs) }];
  };
  const some = (list: Plain[]): Plain[] | undefined => list.length > 0 ? list : undefined;
  const rest = {
    scans: some(scans.map(writeScan).map((scan) => scan.axes ? { ...scan, axes: asSelfContained(scan.axes) } : scan)),
    faults: some(faults.map(writeFault)),
    checkpoints: writeCheckpoints(checkpoints),
  };
  const listed = devices.length <= MOST_LAID_OUT
    ? yamlOf({ devices: new Map(devices.map(entryOf)) })
    : `devices:\n${devices.map((device) => lineOf(...entryOf(device))).join("")}`;
  const after = Object.values(rest).some((value) => value !== undefined) ? yamlOf(rest) : "";
  return yamlOf({ seed }) + listed + after + (workflow ? workflowText(workflow) : "");
}
