import { merged, sourcedMap } from "../../spec/mod.ts";
import type { ComponentDraft } from "../draft.ts";

const GATE_REGISTER = /^((?:AND|OR)[1-4])_(ENA|INV)$/;

/**
 * A Zebra's AND1_ENA and the like are parameters of the gates inside it, where it has them. This moves them there,
 * under what the gates say themselves, and gives the Zebra with the rest.
 */
export function handOutRegisters(zebra: ComponentDraft, gates: Map<string, ComponentDraft>): ComponentDraft {
  const registers = zebra.params.parts?.get("registers");
  if (!registers?.parts || Array.isArray(registers.value)) return zebra;
  const kept = new Map(registers.parts);
  for (const [register, value] of registers.parts) {
    const [, name, kind] = GATE_REGISTER.exec(register) ?? [];
    const gate = gates.get(name);
    if (!gate) continue;
    const given = sourcedMap([[kind === "ENA" ? "enable" : "invert", value]], gate.params.at);
    gates.set(name, { ...gate, params: merged(given, gate.params) });
    kept.delete(register);
  }
  return { ...zebra, params: sourcedMap([...zebra.params.parts!, ["registers", sourcedMap(kept)]], zebra.params.at) };
}
