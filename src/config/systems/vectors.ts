import type { Sourced } from "../../spec/mod.ts";
import type { ComponentDraft } from "../draft.ts";
import { mapWires } from "./scope_wires.ts";
import { INDEX, substitute } from "./substitute.ts";

function copyOf(draft: ComponentDraft, index: number): ComponentDraft {
  const numbered = (given: Sourced): Sourced =>
    substitute(given, (name, { at }) => name === INDEX ? { value: index, at } : undefined);
  const numberedText = (value: string): string => String(numbered({ value }).value);
  const { params, listen, epics, description, traceName } = draft;
  return {
    ...mapWires(draft, (wire) => typeof wire.from === "string" ? { ...wire, from: numberedText(wire.from) } : wire),
    name: String(index),
    params: numbered(params),
    listen: listen && numbered(listen),
    epics: epics && numbered(epics),
    description: description && numberedText(description),
    traceName: traceName && numberedText(traceName),
  };
}

/** A draft with `copies`, as a system that holds them under the names 1, 2 and so on. */
export function asVector({ copies, ...draft }: ComponentDraft): ComponentDraft {
  const components = Array.from({ length: copies! }, (_, before) => copyOf(draft, before + 1));
  const { name, at, type } = draft;
  const contents = { components, expose: new Map(), areCopies: true };
  return { name, at, type: { ...type, value: "system" }, params: { value: {} }, inputs: new Map(), contents };
}
