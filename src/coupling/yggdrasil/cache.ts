import { createHash } from "node:crypto";
import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, join } from "node:path";

/** In wall milliseconds. */
const UNUSED_FOR = 30 * 86_400_000;

export const digest = (content: string | Uint8Array): string =>
  createHash("sha256").update(content).digest("hex").slice(0, 20);

/** The user's cache, or where that cannot be written, the folder of this run. */
export function cacheFolder(fallback: () => string): string {
  const folder = join(Deno.env.get("XDG_CACHE_HOME") || join(homedir(), ".cache"), "beamtwin", "yggdrasil");
  try {
    Deno.mkdirSync(folder, { recursive: true });
    Deno.removeSync(Deno.makeTempFileSync({ dir: folder }));
    return folder;
  } catch {
    return join(fallback(), "cache");
  }
}

/** So that the entry escapes `prune`. */
export function markUsed(path: string): void {
  try {
    Deno.utimeSync(path, new Date(), new Date());
  } catch {
    // It is not there, or is somebody else's.
  }
}

/** Whether the cache has this entry, which then counts as used. */
export function isKept(path: string): boolean {
  markUsed(path);
  return existsSync(path);
}

/** Removes a folder's entries that no run has used for a month. Another run may be doing the same. */
export function prune(folder: string): void {
  for (const { name } of existsSync(folder) ? Deno.readDirSync(folder) : []) {
    try {
      const path = join(folder, name);
      if (Date.now() - Deno.lstatSync(path).mtime!.getTime() > UNUSED_FOR) Deno.removeSync(path, { recursive: true });
    } catch {
      // What cannot be removed only takes room.
    }
  }
}

/** Gives the folder once it is whole. It is made aside, so that runs side by side never see half of one. */
export async function cached(folder: string, make: (aside: string) => void | Promise<void>): Promise<string> {
  if (isKept(folder)) return folder;
  Deno.mkdirSync(dirname(folder), { recursive: true });
  const aside = Deno.makeTempDirSync({ dir: dirname(folder), prefix: "unfinished-" });
  try {
    await make(aside);
    Deno.renameSync(aside, folder);
  } catch (thrown) {
    Deno.removeSync(aside, { recursive: true });
    if (!existsSync(folder)) throw thrown;
  }
  return folder;
}

export function writeFiles(folder: string, files: Readonly<Record<string, string>>): void {
  for (const [name, text] of Object.entries(files)) {
    Deno.mkdirSync(dirname(join(folder, name)), { recursive: true });
    Deno.writeTextFileSync(join(folder, name), text);
  }
}
