import { existsSync, rmSync, truncateSync } from "node:fs";
import { clearWriterMark, Hdf5File, LineFile, linesOf, type ScanFiles, stageOf, StoredRows } from "../storage/mod.ts";
import { uidOf } from "./documents.ts";

const REASON = "the run was killed";

/** Cuts the documents after the last event that has its row, and ends them with a stop document. */
function mendDocuments(path: string, points: number): void {
  const streams = new Map<string, { name: string; events: number }>();
  let start: { uid: string } | undefined;
  let [length, time] = [0, 0];
  for (const { text, end } of linesOf(path, 0)) {
    const [name, document] = JSON.parse(text);
    if (name === "stop") return;
    if (name === "start") start = document;
    if (name === "descriptor") streams.set(document.uid, { name: document.name, events: 0 });
    const stream = streams.get(document.descriptor);
    if (stream?.name === "primary" && stream.events === points) break;
    if (name === "event") stream!.events++;
    if (name !== "stream_datum") [length, time] = [end, document.time ?? time];
  }
  if (!start) return truncateSync(path, 0);
  const file = new LineFile(path, length);
  const num_events = Object.fromEntries(Array.from(streams.values(), ({ name, events }) => [name, events]));
  const stop = { uid: uidOf(start.uid), time, run_start: start.uid, exit_status: "fail", reason: REASON, num_events };
  file.write(JSON.stringify(["stop", stop]));
  file.close();
}

function hasEnded(nexus: string): boolean {
  const file = new Hdf5File(nexus, "read");
  try {
    return file.has("/entry/beamtwin/status");
  } finally {
    file.close();
  }
}

function isReadable(nexus: string): boolean {
  try {
    using file = new StoredRows(nexus);
    return file.text("/entry/entry_identifier") !== "";
  } catch {
    return false;
  }
}

/**
 * Makes the files of a killed scan whole, and tells how many points they have. Undefined if they needed nothing, or
 * if the scan was killed before its file could take a point: that file is removed.
 */
export function recoverScan({ nexus, documents }: ScanFiles): number | undefined {
  if (stageOf(nexus) === "laying out" && !existsSync(documents) && !isReadable(nexus)) return void rmSync(nexus);
  // The mark alone would not tell of a file whose recovery was itself cut short.
  const wasOpen = clearWriterMark(nexus) || !hasEnded(nexus);
  const file = new Hdf5File(nexus, wasOpen ? "append" : "read");
  let points;
  try {
    const counts = file.rowCounts("/entry/data");
    points = Math.min(...counts.values());
    if (wasOpen) {
      // A frame reaches the file before the numbers of its point.
      for (const dataset of counts.keys()) file.shorten(dataset, points);
      const ending = { "/entry/beamtwin/status": "fail", "/entry/beamtwin/reason": REASON };
      for (const [path, value] of Object.entries(ending)) if (!file.has(path)) file.field(path, value);
    }
  } finally {
    file.close();
  }
  if (existsSync(documents)) mendDocuments(documents, points);
  return wasOpen ? points : undefined;
}
