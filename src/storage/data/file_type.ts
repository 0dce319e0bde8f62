import type { Message } from "./datum.ts";
import type { Labels } from "./fields.ts";

/** How a data file is read or written. The keys are those of the devices that do so. */
export interface FileOptions extends Labels {
  readonly filetype: string;
  /** Writing adds to what is there. Reading waits for more at the end. */
  readonly append?: boolean;
  readonly as_array?: boolean;
  readonly comment?: string;
  readonly newline?: string;
  readonly delimiter?: string;
  readonly read_meth?: string;
  readonly no_header?: boolean;
  readonly str_as_bytes?: boolean;
  readonly indent?: string | number;
  readonly sort_keys?: boolean;
  readonly default_flow_style?: boolean;
  readonly encoding?: string;
  readonly prune_duplicates?: boolean;
  readonly sheets?: readonly string[];
  readonly sheet_template?: string;
  readonly columns?: readonly string[];
  readonly startrow?: number;
  readonly endrow?: number;
  readonly startcol?: number;
  readonly endcol?: number;
  readonly variables?: readonly string[];
  /** For resources: a MATLAB vector has one dimension, and netCDF's values are unpacked, with its coordinates first. */
  readonly as_meant?: boolean;
  readonly read_attributes?: boolean;
  readonly version?: number;
  readonly piecemeal?: boolean;
  readonly record_ids?: readonly string[];
  readonly header?: Readonly<Record<string, unknown>>;
  readonly regions?: readonly { readonly name: string; readonly start?: number; readonly end?: number }[];
  readonly params?: { readonly quality?: number };
}

export type Content = string | Uint8Array;

export interface FileType {
  /** `undefined` stands for a pause at the end of a file that is followed. */
  read(path: string, options: FileOptions): Iterable<Message | undefined>;
  /** For a file that grows message by message. `existing` is its path, if it has content already. */
  stream?(options: FileOptions, existing?: string): (message: Message) => Content;
  /** For a file that is written in one piece. */
  whole?(messages: readonly Message[], options: FileOptions): Content;
}
