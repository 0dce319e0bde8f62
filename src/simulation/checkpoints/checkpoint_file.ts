import { createHash } from "node:crypto";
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
}

const sha256 = (...parts: Uint8Array[]): Uint8Array =>
  new Uint8Array(parts.reduce((hash, part) => hash.update(part), createHash("sha256")).digest());

function encodeState(state: Omit<Checkpoint, "config">): string {
  try {
    return stringify(state);
  } catch (thrown) {
    if (!(thrown instanceof DevalueError)) throw thrown;
    const where = thrown.path.replace(/^\.simulation\.kernel\.components\.get\("(.*?)"\)/, "$1");
    throw new RunError(`${where} cannot go into a checkpoint: a device's state and outputs must be plain data`);
  }
}

/** Bytes throughout, since HDF5 keeps no checksum over its strings, and can hang on damaged ones. */
export function writeCheckpoint(path: string, { config, ...rest }: Checkpoint): void {
  const [configBytes, state] = [config, encodeState(rest)].map((text) => new TextEncoder().encode(text));
  Deno.writeFileSync(path, new Uint8Array());
  const file = new Hdf5File(path);
  try {
    file.claim(configBytes.length + state.length);
    file.annotate("/", { creator: "beamtwin", creator_version: VERSION });
    file.field("/format_version", Int32Array.of(FORMAT_VERSION));
    file.field("/time", rest.simulation.kernel.time, { units: "ns" });
    file.field("/config", configBytes);
    file.field("/fingerprint", sha256(configBytes));
    file.field("/state", state);
    file.field("/checksum", sha256(configBytes, state));
  } finally {
    file.close();
  }
}

/** Throws a RunError if it is damaged, and an InputError if it is from a later release. HDF5 must have been loaded. */
export function readCheckpoint(path: string): Checkpoint {
  using file = new StoredRows(path);
  const [config, state, checksum] = ["/config", "/state", "/checksum"].map((name) => file.whole(name) as Uint8Array);
  if (sha256(config, state).join() !== checksum.join()) throw new RunError(`${path} does not match its checksum`);
  if (file.whole("/format_version")[0] > FORMAT_VERSION) {
    throw new InputError(`${path} was written by a later beamtwin`, "Upgrade to resume from it.");
  }
  const decoder = new TextDecoder();
  return { ...parse(decoder.decode(state)), config: decoder.decode(config) };
}
