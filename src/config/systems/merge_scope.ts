import { type Problems, splitAddress } from "../../spec/mod.ts";
import { type ComponentDraft, linked } from "../draft.ts";
import { amend, applySetting, type Setting } from "../merge_drafts.ts";
import { innerNames, type Parts } from "./contents.ts";
import { EXTERNAL, type Scope } from "./scope_wires.ts";

/** What files and flags say of the devices in one scope, in order. */
export interface Entries {
  readonly components: ComponentDraft[];
  readonly settings: Setting[];
}

/** Merges the entries into the scope's members. Gives, by member, those that are about devices inside that member. */
export function mergeScope(scope: Scope, entries: Entries, parts: Parts, problems: Problems): Map<string, Entries> {
  const { members, prefix } = scope;
  const deeper = new Map<string, Entries>();
  /** For an address inside a member: that member's entries, and the address from there on. */
  const inside = (address: string): [Entries, string] | undefined => {
    const [owner, rest] = splitAddress(address, members);
    if (rest === undefined || !members.has(owner)) return undefined;
    if (!innerNames(members.get(owner)!, parts).some((name) => `${rest}.`.startsWith(`${name}.`))) return undefined;
    if (!deeper.has(owner)) deeper.set(owner, { components: [], settings: [] });
    return [deeper.get(owner)!, rest];
  };

  for (const draft of entries.components) {
    const inner = inside(draft.name);
    if (inner) inner[0].components.push({ ...draft, name: inner[1] });
    else if (prefix !== "" && draft.name === EXTERNAL) {
      problems.error(draft.at, `inside a system, "${EXTERNAL}" stands for its inputs`, "Give the device another name.");
    } else amend(members, draft, problems);
  }
  for (const setting of entries.settings) {
    const inner = inside(setting.address);
    if (inner) inner[0].settings.push({ ...setting, address: inner[1] });
    else applySetting(members, setting, problems);
  }
  for (const { name, link } of entries.components) if (link) linked(name, members);
  return deeper;
}
