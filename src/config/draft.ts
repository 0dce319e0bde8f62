import type { ComponentSpec, Place, Problems, ScanSpec, Sourced } from "../spec/mod.ts";
import type { YamlRules } from "./yaml/read_yaml.ts";

/** An input's source, as a file names it. */
export interface WireDraft {
  /** `DEVICE.PORT`, or `DEVICE` for its main output; or the two apart. */
  readonly from: string | { readonly component: string; readonly port: string };
  readonly at?: Place;
  /** Where the peer carries on without the wire: what is missing, and whether that deserves a word. */
  readonly tolerates?: { readonly missing: "port" | "component"; readonly quietly?: boolean };
}

/** What one file says of a component, unchecked. Without a type, it amends one from an earlier file. */
export interface ComponentDraft extends Omit<ComponentSpec, "type" | "params"> {
  readonly type?: Sourced;
  readonly params: Sourced;
  /** Null takes an earlier file's wire away. */
  readonly inputs: ReadonlyMap<string, WireDraft | null>;
  /** False switches it off, and true on again. */
  readonly enabled?: boolean;
  /** Its faults have been reported; nothing more is said of it, or of wires from it. */
  readonly broken?: boolean;
}

/** What one file says, in the native dialect's terms. */
export interface Draft {
  readonly components: readonly ComponentDraft[];
  readonly scans?: readonly ScanSpec[];
  readonly seed?: number;
}

/** One way of writing a system down. */
export interface Dialect {
  readonly rules: YamlRules;
  /** By the file's structure alone. */
  recognises(root: Sourced): boolean;
  lower(root: Sourced, problems: Problems): Draft;
}

export function brokenComponent(name: string, at?: Place): ComponentDraft {
  return { name, at, params: { value: {} }, inputs: new Map(), broken: true };
}
