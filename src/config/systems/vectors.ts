import type { Sourced } from "../../spec/mod.ts";
import type { ComponentDraft, WireDraft } from "../draft.ts";
import { substitute } from "./parts.ts";

/** A draft with `copies`, as a system that holds them under the names 1, 2 and so on. */
export function asVector({ copies, ...draft }: ComponentDraft): ComponentDraft {
  const components = Array.from({ length: copies! }, (_, before): ComponentDraft => {
    const numbered = (given: Sourced): Sourced =>
      substitute(given, (name, { at }) => name === "index" ? { value: before + 1, at } : undefined);
    const rewired = (wire: WireDraft | null): WireDraft | null =>
      typeof wire?.from === "string" ? { ...wire, from: String(numbered({ value: wire.from }).value) } : wire;
    return {
      ...draft,
      name: String(before + 1),
      params: numbered(draft.params),
      listen: draft.listen && numbered(draft.listen),
      epics: draft.epics && numbered(draft.epics),
      inputs: new Map(Array.from(draft.inputs, ([port, wire]) => [port, rewired(wire)])),
    };
  });
  const { name, at, type } = draft;
  const contents = { components, expose: new Map() };
  return { name, at, type: { ...type, value: "system" }, params: { value: {} }, inputs: new Map(), contents };
}
