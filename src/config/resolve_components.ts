import type { DeviceType } from "../kernel/mod.ts";
import { checkAgainst, type ComponentSpec, type Problems, suggest } from "../spec/mod.ts";
import type { ComponentDraft } from "./draft.ts";

/** The component with its parameters checked and filled in; undefined after reporting what is wrong. */
export function resolveComponent(
  draft: ComponentDraft,
  types: ReadonlyMap<string, DeviceType>,
  problems: Problems,
): ComponentSpec | undefined {
  if (draft.broken) return undefined;
  const { name, at, portNames, description, tags, readOnly } = draft;
  if (name === "" || /\p{Cc}/u.test(name)) {
    problems.error(at, `"${name}" cannot name a device`, "Use letters, digits and underscores.");
    return undefined;
  }
  const typeName = draft.type!.value as string;
  const unavailable = draft.unavailable ?? (draft.enabled === false ? "it is not enabled" : undefined);
  const common = { name, at, type: typeName, portNames, description, tags, readOnly, unavailable };
  const type = types.get(typeName);
  if (!type) {
    if (unavailable) return { ...common, readout: draft.readout, params: {} };
    const hint = suggest(typeName, types.keys(), "Types", { most: 99 });
    problems.error(draft.type!.at, `${name} has the unknown type "${typeName}"`, hint);
    return undefined;
  }
  const params = checkAgainst(type.params, draft.params, name, problems);
  return params && { ...common, params, readout: draft.readout ?? (type.trigger ? "monitored" : undefined) };
}
