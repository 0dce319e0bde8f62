import { existsSync, rmSync } from "node:fs";
import { resolve } from "node:path";
import { claimScanFiles, highestNumber, LineFile, linesOf, scanFilesOf, syncToDisk } from "../../storage/mod.ts";
import type { Simulation } from "../simulation.ts";
import { type Origin, setAside } from "./find_checkpoint.ts";
import type { JournalOptions } from "./journal.ts";
import { Player, surveyJournal } from "./player.ts";
import { RunFiles } from "./run_files.ts";

type CarryOn = NonNullable<JournalOptions["carryOn"]>;

/** The length to which a run's own trace is cut, to carry on in it. Undefined for another path. */
export function traceLength({ trace, files }: Origin, path: string): number | undefined {
  return trace && resolve(files.folder, trace.path) === resolve(path) && existsSync(path) ? trace.bytes : undefined;
}

/** Brings a new simulation to the checkpoint, and from there through what the journal has after it, in the same files. */
export async function resumeInPlace(simulation: Simulation, origin: Origin): Promise<CarryOn> {
  const { files, checkpoint, journalFrom, nexus } = origin;
  const { claims, end } = journalFrom === undefined
    ? { claims: [], end: 0 }
    : surveyJournal(files.journal, journalFrom);
  // A kill can come between a scan's claim and the journal's note of it.
  const last = scanFilesOf(files.folder, highestNumber(files.folder, "scan"));
  if (existsSync(last.nexus) && Deno.statSync(last.nexus).size === 0 && !existsSync(last.documents)) rmSync(last.nexus);

  const { claimFiles } = simulation;
  simulation.claimFiles = (number = claims.shift()) => {
    if (number === undefined) return claimFiles();
    const own = scanFilesOf(files.folder, number);
    if (own.nexus === nexus) Deno.renameSync(nexus, setAside(nexus));
    // Removed, not emptied, since a reader may still hold them.
    for (const path of [own.nexus, own.documents]) rmSync(path, { force: true });
    Deno.writeFileSync(own.nexus, new Uint8Array());
    return own;
  };
  const source = nexus?.endsWith(setAside("")) ? nexus : nexus && setAside(nexus);
  if (checkpoint) await simulation.restore(checkpoint.simulation, source!);
  if (source) {
    await syncToDisk(simulation.activeScan!.files!.nexus);
    rmSync(source);
  }
  if (journalFrom !== undefined) {
    const player = new Player(simulation, files.journal, journalFrom, end);
    await simulation.run({ done: () => player.done });
  }
  simulation.claimFiles = claimFiles;
  return { files, bytes: end };
}

/** Brings a new simulation with another folder to the checkpoint. The folder gets the journal and the scan so far. */
export async function branch(
  simulation: Simulation,
  { files, checkpoint, journalFrom, nexus }: Origin,
): Promise<CarryOn> {
  if (checkpoint) await simulation.restore(checkpoint.simulation, nexus!);
  const own = RunFiles.claim(simulation.out);
  const copy = new LineFile(own.journal);
  for (const { text, end } of journalFrom === undefined ? [] : linesOf(files.journal, 0)) {
    if (end > journalFrom!) break;
    copy.write(text);
  }
  copy.close();
  return { files: own, bytes: copy.size };
}

/** For a replay: has the scans take the numbers that they had, where those are free. */
export function numberScansAs(simulation: Simulation, claims: number[]): void {
  simulation.claimFiles = () => claimScanFiles(simulation.out, claims.shift());
}
