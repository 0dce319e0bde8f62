import { type DeviceType, type Loop, type PortDescription, portsOf, updateOrder } from "../kernel/mod.ts";
import {
  type ComponentSpec,
  listNames,
  type PortAddress,
  type Problems,
  splitAddress,
  suggest,
  type WireSpec,
} from "../spec/mod.ts";
import type { ComponentDraft, WireDraft } from "./draft.ts";
import { checkKinds } from "./wire_kinds.ts";
import { checkInputUnits, withConversion } from "./wire_units.ts";

export interface System {
  readonly drafts: ReadonlyMap<string, ComponentDraft>;
  /** Those of the drafts that have no fault of their own. */
  readonly components: ReadonlyMap<string, ComponentSpec>;
  readonly types: ReadonlyMap<string, DeviceType>;
  readonly problems: Problems;
}

/** A reader with faults of its own still has its sources checked, so that the user sees everything at once. */
export function findSource(
  reader: string,
  { from, at, tolerates, lost }: WireDraft,
  { drafts, components, types, problems }: System,
): (PortAddress & { output: PortDescription }) | "tolerated" | undefined {
  if (lost) return lost === "tolerated" ? lost : undefined;
  const [component, named] = typeof from === "string" ? splitAddress(from, drafts) : [from.component, from.port];
  const reads = `${reader} reads "${named === undefined ? component : `${component}.${named}`}"`;
  const report = (missing: "port" | "component", message: string, hint?: string): "tolerated" | undefined => {
    if (tolerates?.missing !== missing) return void problems.error(at, `${reads}, but ${message}`, hint);
    if (!tolerates.quietly) problems.warn(at, `${reads}, but ${message}`, hint);
    return "tolerated";
  };

  if (!drafts.has(component)) {
    const hint = tolerates?.quietly ? undefined : problems.hint(() => suggest(component, drafts.keys(), "Devices"));
    return report("component", `there is no device "${component}"`, hint);
  }
  const source = components.get(component);
  if (!source) return undefined;
  if (source.unavailable) return report("component", `${component} cannot be used: ${source.unavailable}`);
  const type = types.get(source.type)!;
  const outputs = portsOf(type, "outputs", source);
  const all = [...outputs.keys()];
  const port = named ?? (all.length === 1 ? all[0] : all.find((name) => outputs.get(name)!.key === type.main));
  const output = outputs.get(port!);
  if (output) return { component, port: port!, output };
  const hint = suggest(named ?? "", all, `${component}'s outputs`, { prefix: `${component}.` });
  return report("port", `${component} has no ${named === undefined ? "main" : "such"} output`, hint);
}

function wiresInto(draft: ComponentDraft, system: System): WireSpec[] {
  const { name } = draft;
  const { components, types, problems } = system;
  const reader = components.get(name);
  if (reader?.unavailable) return [];
  const type = reader && types.get(reader.type)!;
  const inputs = type && portsOf(type, "inputs", reader);
  const unwired = new Set(inputs?.keys());
  const wires: WireSpec[] = [];

  for (const [port, wire] of draft.inputs) {
    if (!wire) continue;
    const source = findSource(name, wire, system);
    const input = inputs?.get(port);
    if (inputs && !input && !type.anyInputs) {
      const hint = suggest(port, inputs.keys(), `${name}'s inputs`);
      // A misspelt input that the device cannot do without stays an error, and is said once.
      const harmless = wire.tolerates?.missing === "port" &&
        [...inputs].every(([known, { required }]) => !required || draft.inputs.get(known));
      problems[harmless ? "warn" : "error"](wire.at, `${name} has no input "${port}"`, hint);
      if (!harmless) unwired.clear();
      continue;
    }
    if (source !== "tolerated") unwired.delete(port);
    if (!reader || typeof source !== "object") continue;
    const { component, output } = source;
    const found = { from: { component, port: source.port }, to: { component: name, port }, at: wire.at };
    if (input) {
      const writer = components.get(component)!;
      checkKinds(found, input.kind, portsOf(types.get(writer.type)!, "outputs", writer), problems);
    }
    wires.push(withConversion(found, output, input, system));
  }
  if (reader?.inputUnits) checkInputUnits(reader, [...inputs!.keys(), ...draft.inputs.keys()], problems);
  for (const port of unwired) {
    if (!inputs!.get(port)!.required) continue;
    problems.error(draft.at, `${name}'s input "${port}" is wired to nothing`, `Name its source under "inputs".`);
  }
  return wires;
}

function reportLoop(loop: Loop, problems: Problems): void {
  const names = loop.map(({ from }) => from.component);
  const chain = names.length > 20 ? listNames(names) : [...names, names[0]].join(" → ");
  problems.error(
    loop.at(-1)!.at,
    `the wires form a cycle: ${chain}`,
    'Feedback needs a device of type "delay" in the loop.',
  );
}

/** The wires that lead from a real output to a real input, after reporting the others and any cycle. */
export function resolveWires(system: System): WireSpec[] {
  const { drafts, components, types, problems } = system;
  const wires = [...drafts.values()].flatMap((draft) => wiresInto(draft, system));
  const delays = (name: string): boolean => types.get(components.get(name)!.type)?.delays === true;
  for (const loop of updateOrder([...components.keys()], wires, delays).loops) reportLoop(loop, problems);
  return wires;
}
