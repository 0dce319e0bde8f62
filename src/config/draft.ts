import type {
  CheckpointSpec,
  ComponentSpec,
  FaultSpec,
  Place,
  Problems,
  ScanSpec,
  Sourced,
  WorkflowSpec,
} from "../spec/mod.ts";
import type { YamlRules } from "../storage/mod.ts";
import type { Document } from "./dialects/ymmsl/read_document.ts";

/** An input's source, as a file names it. */
export interface WireDraft {
  /** `DEVICE.PORT`, or `DEVICE` for its main output; or the two apart. */
  readonly from: string | { readonly component: string; readonly port: string };
  readonly at?: Place;
  /** Where the peer carries on without the wire: what is missing, and whether that deserves a word. */
  readonly tolerates?: { readonly missing: "port" | "component"; readonly quietly?: boolean };
  /** It ends at the edge of a system, which has been said. */
  readonly lost?: "tolerated" | "reported";
}

/** What a system holds. Names and wires are those of its own scope. */
export interface Contents {
  readonly components: readonly ComponentDraft[];
  readonly expose: ReadonlyMap<string, WireDraft>;
  /** They are a vector's, so their wires are those of the scope around it. */
  readonly areCopies?: boolean;
}

/** What one file says of a component, unchecked. Without a type, it amends one from an earlier file. */
export interface ComponentDraft extends Omit<ComponentSpec, "type" | "params" | "alarms" | "listeners" | "epics"> {
  readonly type?: Sourced;
  readonly params: Sourced;
  /** Null takes an earlier file's wire away. */
  readonly inputs: ReadonlyMap<string, WireDraft | null>;
  /** False switches it off, and true on again. */
  readonly enabled?: boolean;
  /** What it leaves empty, and so takes away from an earlier file's. */
  readonly emptied?: readonly (keyof ComponentDraft)[];
  /** Its faults have been reported; nothing more is said of it, or of wires from it. */
  readonly broken?: boolean;
  /** What to say, in the dialect's own words, if its type is not known. */
  readonly unknownType?: { readonly message: string; readonly hint?: string };
  /** It stands for this many like it. */
  readonly copies?: number;
  /** As a native file writes them. */
  readonly alarms?: Sourced;
  readonly listen?: Sourced;
  readonly epics?: Sourced;
  readonly contents?: Contents;
  readonly link?: Link;
}

/** Completes a component once all files and settings are merged. It may also change the devices that it names. */
export type Link = (own: ComponentDraft, drafts: Map<string, ComponentDraft>) => ComponentDraft;

/** The named draft, completed by its link if it still has one. */
export function linked(name: string, drafts: Map<string, ComponentDraft>): ComponentDraft | undefined {
  const draft = drafts.get(name);
  if (draft?.link && !draft.broken) {
    const own = { ...draft, link: undefined };
    // Stored first, so that links which lead back here come to an end.
    drafts.set(name, own);
    drafts.set(name, draft.link(own, drafts));
  }
  return drafts.get(name);
}

/** What one file says, in the native dialect's terms. */
export interface Draft {
  readonly components: readonly ComponentDraft[];
  readonly scans?: readonly ScanSpec[];
  readonly faults?: readonly FaultSpec[];
  readonly checkpoints?: CheckpointSpec;
  readonly workflow?: Partial<WorkflowSpec>;
  /** A yMMSL file, which is lowered only together with the others. */
  readonly ymmsl?: Document;
  /** A yggdrasil file, of which the same holds. */
  readonly yggdrasil?: Sourced;
  readonly seed?: number;
  /** False opens none of the devices' ports. */
  readonly listen?: boolean;
  /** Reusable systems by name; null for one whose faults have been reported. */
  readonly parts?: ReadonlyMap<string, Sourced | null>;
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
