import type { DeviceType } from "../kernel/mod.ts";
import {
  checkAgainst,
  type ComponentSpec,
  duration,
  type FaultSpec,
  listNames,
  NS_PER_SECOND,
  positiveDuration,
  type Problems,
  type Sourced,
  sourced,
  suggest,
  z,
} from "../spec/mod.ts";
import { signalsOf } from "./describe.ts";
import { findSignal } from "./find_signal.ts";

type Kind = FaultSpec["kind"];

/** For each kind: the one further key that it takes, and the setting through which a device acts it out. */
const KINDS: Record<Kind, { key?: string; setting?: string; onListener?: boolean }> = {
  stall: { setting: "fault" },
  drop_frames: { key: "every", setting: "drop_every" },
  freeze: {},
  force: { key: "value" },
  beam_loss: {},
  late: { key: "delay", onListener: true },
  silent: { onListener: true },
  disconnect: { onListener: true },
};

/** A fault as users write it: in a file, or through an API. */
export const faultSchema: z.ZodType<FaultSpec> = z.strictObject({
  kind: z.enum(Object.keys(KINDS) as Kind[]),
  target: z.string().describe("The device; for freeze and force, the signal."),
  at: duration.optional().describe("When it begins; by default at once."),
  for: positiveDuration.optional().describe("How long it lasts; by default until it is cleared."),
  value: z.unknown().optional().describe("For force: what the signal reads."),
  every: z.int().min(1).optional().describe("For drop_frames: one in this many is dropped; by default all."),
  delay: positiveDuration.optional().describe("For late: by how much."),
});

/** Checks the form of a fault; `checkFault` checks it against the devices. */
export function toFaultSpec(given: Sourced, problems: Problems): FaultSpec | undefined {
  const fault = checkAgainst(faultSchema, given, "fault", problems);
  if (!fault) return undefined;
  const before = problems.all.length;
  const { key } = KINDS[fault.kind];
  for (const other of ["value", "every", "delay"] as const) {
    const part = given.parts!.get(other);
    if (part && other !== key) problems.error(part.keyAt ?? part.at, `a ${fault.kind} fault takes no "${other}"`);
    if (!part && other === key && key !== "every") problems.error(given.at, `a ${fault.kind} fault needs "${key}"`);
  }
  return problems.all.length > before ? undefined : { ...fault, place: given.parts!.get("target")!.at };
}

/** The kinds of fault that a device can have as a whole. The other kinds strike any signal. */
export function deviceFaults(component: ComponentSpec, types: ReadonlyMap<string, DeviceType>): Kind[] {
  if (component.unavailable) return [];
  const signals = signalsOf(types.get(component.type)!, component);
  const served = component.listeners?.length || component.epics || component.epicsPrefix !== undefined;
  return (Object.keys(KINDS) as Kind[]).filter((kind) => {
    const { setting, onListener } = KINDS[kind];
    return setting ? signals.get(setting)?.writable : onListener && served;
  });
}

export function checkFault(
  { kind, target, value, place: at }: FaultSpec,
  components: ReadonlyMap<string, ComponentSpec>,
  types: ReadonlyMap<string, DeviceType>,
  problems: Problems,
): void {
  const { setting, onListener } = KINDS[kind];
  if (!setting && !onListener) {
    const signal = problems.attempt(() => findSignal({ name: target, at }, "main", components, types))?.signal;
    if (!signal || kind === "freeze") return;
    if (kind === "force") checkAgainst(signal.schema, sourced(value, at), signal.address, problems);
    else if (!signal.schema.safeParse(0).success) {
      problems.error(at, `${signal.address} is not a number, so it is no beam`);
    }
    return;
  }
  const suffers = (component: ComponentSpec): boolean => deviceFaults(component, types).includes(kind);
  const component = components.get(target);
  if (!component) {
    return problems.error(at, `there is no device "${target}"`, suggest(target, components.keys(), "Devices"));
  }
  if (suffers(component)) return;
  const others = [...components.values()].filter(suffers).map(({ name }) => name);
  const mend = onListener ? 'It needs a listener: "listen" or "epics" in the file, or --epics PREFIX. ' : "";
  problems.error(at, `${target} cannot have a ${kind} fault`, `${mend}Devices that can: ${listNames(others)}.`);
}

/** The plain data that `toFaultSpec` reads back as the same fault. */
export function writeFault({ kind, target, value, every, ...times }: FaultSpec): Record<string, unknown> {
  const seconds = (ns: number | undefined): number | undefined => ns && ns / NS_PER_SECOND;
  return { kind, target, at: seconds(times.at), for: seconds(times.for), value, every, delay: seconds(times.delay) };
}
