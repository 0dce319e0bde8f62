import { planScan } from "../acquisition/mod.ts";
import { checkModel } from "../coupling/mod.ts";
import type { DeviceType } from "../kernel/mod.ts";
import { checkFault } from "../signals/mod.ts";
import {
  combineCheckpoints,
  type ComponentSpec,
  InputError,
  type Mention,
  type Problem,
  type Problems,
  type ScanSpec,
  type Spec,
  splitAddress,
} from "../spec/mod.ts";
import { checkStreams } from "./check_streams.ts";
import { linkRecords } from "./dialects/db/link_records.ts";
import type { Draft } from "./draft.ts";
import { moveListener } from "./listeners/move_listener.ts";
import { resolveListeners } from "./listeners/resolve_listeners.ts";
import type { Setting } from "./merge_drafts.ts";
import { resolveComponent } from "./resolve_components.ts";
import { findSource, resolveWires, type System } from "./resolve_wires.ts";
import { flatten } from "./systems/flatten.ts";
import { combineWorkflows, isWorkflowSetting } from "./workflow.ts";

export interface BuildOptions {
  readonly types: ReadonlyMap<string, DeviceType>;
  /** In place of the files' seed. */
  readonly seed?: number;
  /** In place of the files' scans. */
  readonly scans?: readonly ScanSpec[];
  /** Has every device served over EPICS, under this prefix. */
  readonly epics?: string;
  /** yggdrasil models are checked each by itself, and need not be connected. */
  readonly modelOnly?: boolean;
}

export type Loaded = { spec: Spec; warnings: Problem[] };

/** What is said of a device with errors of its own cannot be judged. */
function canJudge(address: string, { drafts, components }: System): boolean {
  const [owner] = splitAddress(address, drafts);
  return components.has(owner) || !drafts.has(owner);
}

function checkScan(scan: ScanSpec, system: System, wires: Spec["wires"]): void {
  const { drafts, components, types, problems } = system;
  const sound = ({ name }: Mention): boolean => canJudge(name, system);
  const rest = { ...scan, axes: scan.axes.filter(sound), read: scan.read.filter(sound), set: scan.set.filter(sound) };
  if (components.size < drafts.size && rest.axes.length + rest.read.length === 0) return;
  // The faulty ones stay in the list, so that they can be suggested.
  const named = (name: string): ComponentSpec =>
    components.get(name) ?? { name, type: "", params: {}, unavailable: "it has errors" };
  planScan(rest, new Map(Array.from(drafts.keys(), (name) => [name, named(name)])), types, problems, undefined, wires);
}

/** Checks what the files say, and joins it into one Spec. Throws an InputError with every error, earlier ones included. */
export function buildSpec(
  read: readonly Draft[],
  settings: readonly Setting[],
  options: BuildOptions,
  problems: Problems,
): Loaded {
  const { types } = options;
  const switches = settings.filter(({ address }) => address === "listen");
  for (const { value, at } of switches) if (typeof value !== "boolean") problems.error(at, "listen is true or false");
  const parts = new Map(read.flatMap((draft) => [...draft.parts ?? []]));
  const { drafts, loose } = flatten(
    {
      components: read.flatMap((draft) => draft.components),
      settings: settings.filter((one) => !switches.includes(one) && !isWorkflowSetting(one, read)),
    },
    parts,
    problems,
  );

  linkRecords(drafts, problems);

  const components = new Map<string, ComponentSpec>();
  for (const written of drafts.values()) {
    const draft = moveListener(written, types.get(written.type?.value as string));
    drafts.set(draft.name, draft);
    const component = resolveComponent(draft, types, parts.keys(), problems);
    if (component) components.set(component.name, component);
  }
  const system = { drafts, components, types, problems };
  const wires = resolveWires(system);
  for (const { reader, wire } of loose) findSource(reader, wire, system);
  const listen = switches.at(-1)?.value ?? read.findLast((draft) => draft.listen !== undefined)?.listen;
  resolveListeners(system, listen !== false);
  const { epics: epicsPrefix } = options;
  if (epicsPrefix !== undefined) components.forEach((one, name) => components.set(name, { ...one, epicsPrefix }));

  const scans = options.scans ?? read.flatMap((draft) => draft.scans ?? []);
  for (const scan of scans) checkScan(scan, system, wires);
  const faults = read.flatMap((draft) => draft.faults ?? [])
    .filter(({ kind }) => listen !== false || !["late", "silent", "disconnect"].includes(kind));
  for (const fault of faults) {
    if (canJudge(fault.target, system)) checkFault(fault, components, types, problems);
  }

  const checkpoints = combineCheckpoints(read.flatMap((draft) => draft.checkpoints ?? []));
  for (const model of checkStreams(system, wires, checkpoints, options.modelOnly)) components.set(model.name, model);
  const workflow = combineWorkflows(read, settings, components, problems);
  if (workflow) checkModel({ components, wires, checkpoints, workflow }, problems);

  const { errors, warnings } = problems;
  if (errors.length > 0) throw new InputError([...warnings, ...errors]);
  const seed = options.seed ?? read.findLast((draft) => draft.seed !== undefined)?.seed ?? 0;
  return { spec: { seed, components, wires, scans, faults, checkpoints, workflow }, warnings };
}
