import { Document, Scalar, visit } from "npm:yaml@2.9.1";
import { writeScan } from "../acquisition/mod.ts";
import type { DeviceType } from "../kernel/mod.ts";
import { writeFault } from "../signals/mod.ts";
import { asWritten, type ComponentSpec, type PortAddress, type Spec, writeCheckpoints, type z } from "../spec/mod.ts";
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

/** The Spec as a native file, with every default spelled out. Loading it gives the same system. */
export function writeNative(
  { seed, components, wires, scans, faults, checkpoints, workflow }: Spec,
  types: Types,
): string {
  const incoming = Map.groupBy(wires, ({ to }) => to.component);
  const devices = new Map(Array.from(components, ([name, spec]) => {
    const inputs = incoming.get(name)?.map(({ from, to }) => [to.port, address(from)]);
    return [name, { ...writeComponent(spec, types, asSelfContained), inputs: inputs && Object.fromEntries(inputs) }];
  }));
  const some = (list: Plain[]): Plain[] | undefined => list.length > 0 ? list : undefined;
  const file = {
    seed,
    devices,
    scans: some(scans.map(writeScan).map((scan) => scan.axes ? { ...scan, axes: asSelfContained(scan.axes) } : scan)),
    faults: some(faults.map(writeFault)),
    checkpoints: writeCheckpoints(checkpoints),
  };
  const document = new Document(file, { aliasDuplicateObjects: false });
  visit(document, {
    // Without quotes this would be read back as a merge key.
    Scalar: (_, scalar) => void (scalar.value === "<<" && (scalar.type = Scalar.QUOTE_DOUBLE)),
    Seq: (_, list) => void (list.flow = list.items.every((item) => item instanceof Scalar)),
  });
  return document.toString({ lineWidth: 0, flowCollectionPadding: false }) + (workflow ? workflowText(workflow) : "");
}
