import { parse, stringify } from "npm:devalue@6.0.4";
import { describeFailure, InputError, isMapping } from "../../spec/mod.ts";
import { linesOf } from "../../storage/mod.ts";
import type { OutsideEvent } from "../outside.ts";

/** The version of the layout that docs/checkpoints.md describes. */
export const FORMAT_VERSION = 1;

/** A journal's first line. */
export interface JournalHeader {
  readonly beamtwin_journal: number;
  /** The system as a native file. */
  readonly config: string;
  /** The prefix of `--epics`, which a native file cannot hold. */
  readonly epics?: string;
  /** From the run's folder. */
  readonly trace?: string;
  /** It starts at a checkpoint whose own journal was gone. */
  readonly partial?: true;
}

/** Besides what came from outside: the number that a scan took, and the run's end with the reason for a scan under way. */
export type Happening = OutsideEvent | { readonly claimed: number } | { readonly end: string };

/** `step` is the kernel's count at the time. With `awaiting`, it came while a device's answer was awaited. */
export type Entry = Happening & { readonly t: number; readonly step: number; readonly awaiting?: true };

function survivesJson(value: unknown): boolean {
  if (typeof value === "number") return Number.isFinite(value) && !Object.is(value, -0);
  if (value === undefined || value === null || typeof value === "string" || typeof value === "boolean") return true;
  if (Array.isArray(value)) return value.every((item) => item !== undefined && survivesJson(item));
  return value.constructor === Object && Object.values(value).every(survivesJson);
}

/** Plain JSON, but for the rare entry that holds NaN or a typed array. */
export function lineOf(entry: Entry): string {
  return survivesJson(entry) ? JSON.stringify(entry) : `{"encoded":${stringify(entry)}}`;
}

/** The header, and the byte at which the entries start. Undefined for a journal that never got its first line. */
export function readHeader(path: string): { header: JournalHeader; end: number } | undefined {
  for (const { value, end } of valuesIn(path, 0)) {
    const header = value as unknown as JournalHeader;
    if (header.beamtwin_journal > FORMAT_VERSION) {
      throw new InputError(`${path} was written by a later beamtwin`, "Upgrade to read it.");
    }
    if (typeof header.config !== "string") throw new InputError(`${path} is not a beamtwin journal`);
    return { header, end };
  }
  return undefined;
}

/** The entries from a byte on, each with the byte after it. A last line that was cut short is left out. */
export function* readEntries(path: string, from: number): Generator<{ entry: Entry; end: number }> {
  for (const { value, end } of valuesIn(path, from)) {
    const entry = (value.encoded ? parse(JSON.stringify(value.encoded)) : value) as Entry;
    if (!(entry.t >= 0 && entry.step >= 0)) throw damage(path, end, "an entry lacks its time or its step");
    yield { entry, end };
  }
}

function* valuesIn(path: string, from: number): Generator<{ value: Record<string, unknown>; end: number }> {
  for (const { text, end } of linesOf(path, from)) {
    let value;
    try {
      value = JSON.parse(text);
    } catch (thrown) {
      throw damage(path, end, describeFailure(thrown));
    }
    if (!isMapping(value)) throw damage(path, end, "a line holds no JSON object");
    yield { value, end };
  }
}

function damage(file: string, end: number, cause: string): InputError {
  let line = 0;
  for (const earlier of linesOf(file, 0)) if (++line && earlier.end >= end) break;
  return new InputError([{
    severity: "error",
    at: { file, line, column: 1 },
    message: `the journal is damaged: ${cause}`,
  }]);
}
