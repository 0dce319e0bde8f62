import { existsSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { createIfFree, numbersIn } from "../../storage/mod.ts";

const padded = (number: number, digits: number): string => String(number).padStart(digits, "0");

const CHECKPOINT_NAME = /^run_(\d{1,9})_(\d{1,15})\.h5$/;

function namesIn(folder: string): string[] {
  return existsSync(folder) ? Array.from(Deno.readDirSync(folder), ({ name }) => name) : [];
}

/** Where one run keeps its journal and checkpoints. Runs that share a folder are numbered. */
export class RunFiles {
  readonly folder: string;
  readonly run: number;

  constructor(folder: string, run: number) {
    this.folder = folder;
    this.run = run;
  }

  /** The latest run that left anything in the folder. */
  static newest(folder: string): RunFiles | undefined {
    const journals = existsSync(join(folder, "journal")) ? numbersIn(join(folder, "journal"), "run") : [];
    const checkpointed = namesIn(join(folder, "checkpoints")).map((name) =>
      Number(CHECKPOINT_NAME.exec(name)?.[1] ?? 0)
    );
    const run = checkpointed.reduce((highest, run) => Math.max(highest, run), journals[0] ?? 0);
    return run > 0 ? new RunFiles(folder, run) : undefined;
  }

  /** The run that a journal or a checkpoint belongs to, by its name and place. */
  static owning(file: string): RunFiles {
    return new RunFiles(join(dirname(file), ".."), Number(/^run_(\d{1,9})[_.]/.exec(basename(file))?.[1] ?? 0));
  }

  /** Takes the next number, by creating its journal, empty. */
  static claim(folder: string): RunFiles {
    Deno.mkdirSync(join(folder, "journal"), { recursive: true });
    for (let run = (RunFiles.newest(folder)?.run ?? 0) + 1;; run++) {
      const files = new RunFiles(folder, run);
      if (createIfFree(files.journal)) return files;
    }
  }

  get journal(): string {
    return join(this.folder, "journal", `run_${padded(this.run, 4)}.jsonl`);
  }

  /** Where a checkpoint is until it is whole. */
  get unfinished(): string {
    return join(this.folder, "journal", `run_${padded(this.run, 4)}.unfinished`);
  }

  checkpoint(number: number): string {
    return join(this.folder, "checkpoints", `run_${padded(this.run, 4)}_${padded(number, 6)}.h5`);
  }

  /** Newest first. */
  get checkpointNumbers(): number[] {
    const found = namesIn(join(this.folder, "checkpoints")).map((name) => CHECKPOINT_NAME.exec(name));
    return found.flatMap((match) => Number(match?.[1]) === this.run ? [Number(match![2])] : []).sort((a, b) => b - a);
  }
}
