import type { Buffer } from "node:buffer";
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { DevalueError, parse, stringify } from "npm:devalue@6.0.4";
import { InputError, RunError, VERSION } from "../../spec/mod.ts";
import { Hdf5File, StoredRows } from "../../storage/mod.ts";
import type { SavedSimulation } from "../simulation.ts";

/** The version of the layout that docs/checkpoints.md describes. */
const FORMAT_VERSION = 1;

export interface Checkpoint {
  /** The system as a native file. */
  readonly config: string;
  readonly simulation: SavedSimulation;
  /** How far the journal and the trace had been written. The trace's path is from the run's folder. */
  readonly journalBytes: number;
  readonly trace?: { readonly path: string; readonly bytes: number };
  /** The size of the NeXus file of the scan under way. */
  readonly nexusBytes?: number;
}

/** What `/checksum` starts with, by which it is found without trusting the file's structure. */
const MARK = "sha256:";
const BLANK = "0".repeat(64);

const bytesOf = (text: string): Uint8Array => new TextEncoder().encode(text);
const sha256 = (bytes: Uint8Array): string => createHash("sha256").update(bytes).digest("hex");

/** Blanks the checksum in a file's bytes, and tells where it is, what it was, and what it should be. */
function checksumOf(bytes: Buffer): { at: number; stored: string; due: string } {
  const at = bytes.indexOf(MARK) + MARK.length;
  const stored = bytes.toString("latin1", at, at + BLANK.length);
  bytes.write(BLANK, Math.min(at, bytes.length));
  return { at, stored, due: sha256(bytes) };
}

function encodeState(state: Omit<Checkpoint, "config">): string {
  try {
    return stringify(state);
  } catch (thrown) {
    if (!(thrown instanceof DevalueError)) throw thrown;
    const where = thrown.path.replace(/^\.simulation\.kernel\.components\.get\("(.*?)"\)/, "$1");
    throw new RunError(`${where} cannot go into a checkpoint: a device's state and outputs must be plain data`);
  }
}

export function writeCheckpoint(path: string, { config, ...rest }: Checkpoint): void {
  const [configBytes, state] = [config, encodeState(rest)].map(bytesOf);
  Deno.writeFileSync(path, new Uint8Array());
  const file = new Hdf5File(path);
  try {
    file.claim(configBytes.length + state.length);
    file.annotate("/", { creator: "beamtwin", creator_version: VERSION });
    file.field("/checksum", bytesOf(MARK + BLANK));
    file.field("/format_version", Int32Array.of(FORMAT_VERSION));
    file.field("/time", rest.simulation.kernel.time, { units: "ns" });
    file.field("/config", configBytes);
    file.field("/fingerprint", sha256(configBytes));
    file.field("/state", state);
  } finally {
    file.close();
  }
  const bytes = readFileSync(path);
  const { at, due } = checksumOf(bytes);
  bytes.write(due, at);
  Deno.writeFileSync(path, bytes);
}

/** Throws a RunError if it is damaged, and an InputError if it is from a later release. HDF5 must have been loaded. */
export function readCheckpoint(path: string): Checkpoint {
  // First, since HDF5 can hang on a damaged file.
  const { stored, due } = checksumOf(readFileSync(path));
  if (stored !== due) throw new RunError("it does not match its checksum");
  using file = new StoredRows(path);
  if (file.whole("/format_version")[0] > FORMAT_VERSION) {
    throw new InputError(`${path} was written by a later beamtwin`, "Upgrade to resume from it.");
  }
  const [config, state] = ["/config", "/state"].map((name) => new TextDecoder().decode(file.whole(name)));
  return { ...parse(state), config };
}
