import type { Problems, Sourced } from "../../../spec/mod.ts";
import type { ComponentDraft } from "../../draft.ts";
import { type PeerKeys, pythonFloat } from "../peer_keys.ts";

/** One entry of a device file. */
export interface Entry {
  readonly name: string;
  readonly whole: Sourced;
  /** Its `deviceConfig`. */
  readonly config: PeerKeys;
  readonly problems: Problems;
}

/** A component of one of our types. */
export interface Lowered extends Pick<ComponentDraft, "params" | "enabled" | "link" | "epics"> {
  readonly type: string;
  /** For a part of the entry's device: what follows the entry's name and a dot. */
  readonly part?: string;
  readonly inputs?: ComponentDraft["inputs"];
}

/** How one of BEC's classes becomes ours: the device itself, then its parts. */
export type Lowering = (entry: Entry) => Lowered[];

export const number = pythonFloat.optional();
