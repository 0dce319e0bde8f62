import { existsSync } from "node:fs";
import { basename, dirname, resolve } from "node:path";
import { countRows } from "../../acquisition/mod.ts";
import { describeFailure, InputError, RunError } from "../../spec/mod.ts";
import { isInUse, loadHdf5, recordedEnd, scanFilesOf, StoredRows } from "../../storage/mod.ts";
import { type Checkpoint, readCheckpoint } from "./checkpoint_file.ts";
import { type JournalHeader, readHeader } from "./journal_file.ts";
import { RunFiles } from "./run_files.ts";

/** Where a resumed run starts from. */
export interface Origin {
  readonly files: RunFiles;
  /** The system as a native file. */
  readonly config: string;
  /** The prefix under which it served EPICS. */
  readonly epics?: string;
  /** Undefined for a run that was stopped before its first: it starts over, by its journal. */
  readonly checkpoint?: Checkpoint & { readonly path: string };
  /** An earlier checkpoint was named, so the run's own later course stays as it is. */
  readonly earlier: boolean;
  /** Where the journal's entries after the checkpoint start. Undefined if the journal is gone. */
  readonly journalFrom?: number;
  readonly trace?: { readonly path: string; readonly bytes: number };
  /** The file that has the points of the scan under way. */
  readonly nexus?: string;
}

/** While a scan's points are copied into a new file, the old one has this name. */
export const setAside = (nexus: string): string => `${nexus}.resuming`;

/** Throws if the scan's file lacks points that the checkpoint counts on. */
function nexusFor({ simulation: { scans }, nexusBytes = 0 }: Checkpoint, files: RunFiles): string | undefined {
  const recording = scans?.first.recording;
  if (!recording) return undefined;
  const { nexus } = scanFilesOf(files.folder, recording.layout.number);
  const path = existsSync(setAside(nexus)) ? setAside(nexus) : nexus;
  // HDF5 would read the missing part as zeros. Either sign alone can come from a kill, or from an earlier resume.
  if (existsSync(path) && Deno.statSync(path).size < Math.min(nexusBytes, recordedEnd(path))) {
    throw new RunError(`${path} has been cut short`);
  }
  using source = new StoredRows(path);
  if (source.text("/entry/entry_identifier") !== recording.layout.uid) throw new RunError(`${path} is another scan's`);
  const rows = countRows(source, "/entry/data", recording.layout.columns);
  if (rows < recording.points) {
    throw new RunError(`${path} has ${rows} of the ${recording.points} points taken by then`);
  }
  return path;
}

/** The run that a folder, its `checkpoints` or `journal` folder, or one of their files stands for. */
export function findRun(
  path: string,
): { files: RunFiles; journal: string; named?: string; header?: { header: JournalHeader; end: number } } {
  let isFile;
  try {
    isFile = Deno.statSync(path).isFile;
  } catch (thrown) {
    throw new InputError(`cannot read ${path}: ${describeFailure(thrown)}`);
  }
  const isInner = ["checkpoints", "journal"].includes(basename(resolve(path)));
  const files = isFile
    ? RunFiles.owning(path)
    : RunFiles.newest(path) ?? (isInner ? RunFiles.newest(dirname(resolve(path))) : undefined);
  if (!files) {
    throw new InputError(
      `${path} has no checkpoint and no journal`,
      "Give the --out folder of a run that had checkpoints, listened, or was stopped with Ctrl-C. " +
        "Any other has to be run again; beamtwin recover makes the points that it took readable.",
    );
  }
  const journal = isFile && path.endsWith(".jsonl") ? path : files.journal;
  return {
    files,
    journal,
    named: isFile && journal !== path ? path : undefined,
    header: existsSync(journal) ? readHeader(journal) : undefined,
  };
}

/** The newest whole checkpoint of the newest run in a folder, or the one that is named. */
export async function findOrigin(path: string, warn: (message: string) => void): Promise<Origin> {
  const { files, named, header: { header, end } = {} } = findRun(path);
  const own = files.checkpointNumbers.map((number) => files.checkpoint(number));
  const earlier = named !== undefined && resolve(named) !== resolve(own[0] ?? "");
  if (!earlier && isInUse(files.journal)) throw new InputError(`the run in ${files.folder} is still going`);
  await loadHdf5();
  for (const candidate of named ? [named] : own) {
    let trouble = named ? "is damaged, or no checkpoint" : "is damaged";
    try {
      const checkpoint = { ...readCheckpoint(candidate), path: candidate };
      trouble = "lacks its scan's points";
      const { config, trace, journalBytes } = checkpoint;
      const journalFrom = header && Deno.statSync(files.journal).size >= journalBytes ? journalBytes : undefined;
      const nexus = nexusFor(checkpoint, files);
      return { files, config, epics: header?.epics, checkpoint, earlier, journalFrom, trace, nexus };
    } catch (thrown) {
      if (thrown instanceof InputError) throw thrown;
      if (named) throw new InputError(`${named} ${trouble}: ${describeFailure(thrown)}`);
      warn(`the checkpoint ${candidate} ${trouble}, and is passed over: ${describeFailure(thrown)}`);
    }
  }
  if (own.length === 0 && !header) {
    throw new InputError(`the run in ${files.folder} was killed as it started`, "Run it again without --resume.");
  }
  if (own.length > 0 || !header || header.partial) {
    const hint = own.length > 0 && header ? "Remove them to run it again from the start, by its journal." : undefined;
    throw new InputError(`${files.folder} has no whole checkpoint`, hint);
  }
  const trace = header.trace === undefined ? undefined : { path: header.trace, bytes: 0 };
  return { files, config: header.config, epics: header.epics, earlier, journalFrom: end, trace };
}
