import { type DeviceType, sameValue } from "../../kernel/mod.ts";
import { asWritten, InputError, type Spec, type z } from "../../spec/mod.ts";
import type { OutsideEvent } from "../outside.ts";
import type { Simulation } from "../simulation.ts";
import { describeDifference, differences } from "./differences.ts";

/** A parameter that `--set` gives another value than it had at the start. */
export interface WhatIf {
  readonly component: string;
  readonly key: string;
  /** Checked, as a Spec holds it. */
  readonly value: unknown;
}

/**
 * The Spec to resume with, which is the given one with the stored one's parameters, and the changes that `settings`
 * make. Throws an InputError that shows any other difference.
 */
export function reconcile(
  stored: Spec,
  given: Spec,
  types: ReadonlyMap<string, DeviceType>,
  settings: readonly string[],
): { spec: Spec; whatIfs: WhatIf[] } {
  const addresses = settings.map((setting) => `${setting.split("=")[0].trim()}.`);
  const whatIfs = new Map<string, WhatIf>();
  const refused = differences(stored, given, types).filter(({ path }) => {
    const [component, key] = path;
    const { params, type } = given.components.get(component) ?? {};
    const isParam = key !== undefined && Object.hasOwn(types.get(type!)?.params.shape ?? {}, key);
    const wasSet = addresses.some((address) =>
      `${path.join(".")}.`.startsWith(address) || address.startsWith(`${path.join(".")}.`)
    );
    if (isParam && wasSet) whatIfs.set(`${component}.${key}`, { component, key, value: params![key] });
    return !(isParam && wasSet);
  });
  if (refused.length > 0) {
    const hint = "Give the same files and flags as then, or none. To change a parameter from here on, use --set.";
    throw new InputError(refused.map((difference, index) => ({
      severity: "error",
      message: `the config has changed since the checkpoint: ${describeDifference(difference)}`,
      hint: index === refused.length - 1 ? hint : undefined,
    })));
  }
  const components = new Map(given.components);
  for (const { component } of whatIfs.values()) {
    components.set(component, { ...components.get(component)!, params: stored.components.get(component)!.params });
  }
  return { spec: { ...given, components }, whatIfs: [...whatIfs.values()] };
}

/**
 * What makes the changes: a write to the signal of the parameter's name where there is one, as from a client. Throws an
 * InputError for one that cannot be made.
 */
export function eventsFor(whatIfs: readonly WhatIf[], { kernel, signals }: Simulation): OutsideEvent[] {
  const events: OutsideEvent[] = [];
  // A model's parameters are checked against the model, so that goes first.
  for (
    const { component: name, key, value } of whatIfs.toSorted((a, b) =>
      Number(b.key === "model") - Number(a.key === "model")
    )
  ) {
    const component = kernel.components.get(name);
    if (!component) continue;
    const { type, params } = component;
    const signal = signals.of(name).get(key);
    if (signal?.description.writable) {
      events.push({ write: signal.address, value: asWritten(type.params.shape[key] as z.ZodType, value) ?? null });
      continue;
    }
    // Without draws of the device's own, which would change its later ones.
    const random = { uniform: () => 0, normal: () => 0, reserve: () => 0, draws: 0, key: [0, 0] } as never;
    const shapes = [params, { ...params, [key]: value }].map((params) => [
      type.state?.(params, random),
      ...[type.inputs, type.outputs].map((ports) => typeof ports === "function" && Object.keys(ports(params))),
    ]);
    if (!sameValue(shapes[0], shapes[1])) {
      throw new InputError(`${name}.${key} decides how ${name} starts or is wired, so it cannot change in a run`);
    }
    events.push({ change: name, params: { [key]: value } });
  }
  return events;
}
