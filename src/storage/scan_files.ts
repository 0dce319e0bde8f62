import { join } from "node:path";
import { describeFailure, InputError } from "../spec/mod.ts";
import { createIfFree, highestNumber } from "./numbered.ts";

export interface ScanFiles {
  readonly number: number;
  readonly nexus: string;
  readonly documents: string;
}

export function scanFilesOf(folder: string, number: number): ScanFiles {
  const stem = join(folder, `scan_${String(number).padStart(4, "0")}`);
  return { number, nexus: `${stem}.nxs`, documents: `${stem}.jsonl` };
}

/**
 * Takes the next scan number in a folder, from `least` on, by creating its NeXus file, empty. Runs that share the folder
 * never clash.
 */
export function claimScanFiles(folder: string, least = 1): ScanFiles {
  try {
    Deno.mkdirSync(folder, { recursive: true });
    for (let number = Math.max(least, highestNumber(folder, "scan") + 1);; number++) {
      const files = scanFilesOf(folder, number);
      if (createIfFree(files.nexus)) return files;
    }
  } catch (thrown) {
    throw new InputError(
      `cannot write scans into ${folder}: ${describeFailure(thrown)}`,
      "Give another folder with --out.",
    );
  }
}
