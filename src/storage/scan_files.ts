import { join } from "node:path";
import { describeFailure, InputError } from "../spec/mod.ts";

export interface ScanFiles {
  readonly number: number;
  readonly nexus: string;
  readonly documents: string;
}

function highestNumber(folder: string): number {
  let highest = 0;
  for (const { name } of Deno.readDirSync(folder)) {
    highest = Math.max(highest, Number(/^scan_(\d{1,9})\./i.exec(name)?.[1] ?? 0));
  }
  return highest;
}

/** Takes the next scan number in a folder by creating its NeXus file, empty. Runs that share the folder never clash. */
export function claimScanFiles(folder: string): ScanFiles {
  try {
    Deno.mkdirSync(folder, { recursive: true });
    for (let number = highestNumber(folder) + 1;; number++) {
      const stem = join(folder, `scan_${String(number).padStart(4, "0")}`);
      try {
        Deno.openSync(`${stem}.nxs`, { write: true, createNew: true }).close();
        return { number, nexus: `${stem}.nxs`, documents: `${stem}.jsonl` };
      } catch (thrown) {
        if (!(thrown instanceof Deno.errors.AlreadyExists)) throw thrown;
      }
    }
  } catch (thrown) {
    throw new InputError(
      `cannot write scans into ${folder}: ${describeFailure(thrown)}`,
      "Give another folder with --out.",
    );
  }
}
