import { statfsSync, statSync, truncateSync } from "node:fs";

const MOST_CREDIT = 32 * 2 ** 20;

let catchesSizeLimit = false;

/** Whether a file may grow by `bytes`: the disk has them free, and no limit on file size is in the way. */
function canGrow(path: string, bytes: number): string | undefined {
  const { bavail, bsize, blocks } = statfsSync(path);
  // Some network file systems report no size at all.
  if (blocks > 0 && bavail * bsize < bytes) return "the disk is full";
  if (Deno.build.os === "windows") return undefined;
  // By default a process that passes its size limit is killed, with no chance to close anything.
  if (!catchesSizeLimit) Deno.addSignalListener("SIGXFSZ", () => {});
  catchesSizeLimit = true;
  const { size } = statSync(path);
  try {
    truncateSync(path, size + bytes);
  } catch {
    return "the file has reached the size limit";
  }
  truncateSync(path, size);
  return undefined;
}

/**
 * Keeps a file from meeting a full disk. HDF5 cannot close a file once a write has failed, and all of it is lost; so
 * the writer stops first, while there is still room for what it holds in memory.
 */
export class DiskRoom {
  /** What closing the file may still write. */
  reserve = 64 * 1024;
  readonly #path: string;
  /** Bytes that may be written before the disk is asked again. */
  #credit = 0;

  constructor(path: string) {
    this.#path = path;
  }

  /** Throws if `bytes` more do not fit. */
  claim(bytes: number): void {
    for (let wanted = MOST_CREDIT; this.#credit < bytes; wanted /= 4) {
      const credit = Math.max(bytes, wanted);
      // Twice over while there is plenty, since others may be writing too.
      const obstacle = canGrow(this.#path, this.reserve + (credit > bytes ? 2 * credit : credit));
      if (obstacle === undefined) this.#credit = credit;
      else if (credit === bytes) throw new Error(obstacle);
    }
    this.#credit -= bytes;
  }
}
