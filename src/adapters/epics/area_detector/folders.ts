import { existsSync, mkdirSync, realpathSync, renameSync, statSync } from "node:fs";
import { basename, dirname, join, resolve, sep } from "node:path";
import { createIfFree } from "../../../storage/mod.ts";

/** The part of a path that exists, with its links followed, and the names that come after it. */
function splitExisting(path: string): [existing: string, missing: string[]] {
  const missing: string[] = [];
  let existing = resolve(path);
  for (; !existsSync(existing) && dirname(existing) !== existing; existing = dirname(existing)) {
    missing.unshift(basename(existing));
  }
  return [realpathSync(existing), missing];
}

function real(path: string): string {
  const [existing, missing] = splitExisting(path);
  return join(existing, ...missing);
}

/** Where clients may have files written. Any client can name any path, so each is checked, with its links followed. */
export class Folders {
  readonly #allowed: readonly string[];
  /** The files that this run has made. */
  readonly #own = new Set<string>();

  constructor(allowed: readonly string[]) {
    this.#allowed = allowed.map((folder) => resolve(folder));
  }

  /**
   * Whether the folder exists, after making what ADCore's CreateDirectory permits: below 0 that many levels, and above
   * 0 any number under so many that exist. Throws for one that is not allowed.
   */
  prepare(folder: string, depth: number): boolean {
    const path = this.#check(folder);
    const [existing, missing] = splitExisting(path);
    const permitted = depth < 0
      ? missing.length <= -depth
      : depth > 0 && existing.split(sep).filter(Boolean).length >= depth;
    // An allowed folder is made when it is first needed, as for a scan.
    if (missing.length > 0 && (permitted || this.#allowed.some((root) => real(root) === path))) {
      mkdirSync(path, { recursive: true });
    }
    return existsSync(path) && statSync(path).isDirectory();
  }

  /** Creates the file, and gives its real path. One that this run wrote before is renamed; any other is left alone. */
  claim(file: string): string {
    const path = join(this.#check(dirname(resolve(file))), basename(resolve(file)));
    if (this.#own.has(path) && existsSync(path)) {
      let number = 1;
      while (existsSync(`${path}.~${number}~`)) number++;
      renameSync(path, `${path}.~${number}~`);
    }
    if (!createIfFree(path)) throw new Error(`${path} exists, and is never overwritten`);
    this.#own.add(path);
    return path;
  }

  #check(folder: string): string {
    const path = real(folder);
    if (this.#allowed.some((root) => join(path, sep).startsWith(join(real(root), sep)))) return path;
    throw new Error(`${path} is not under ${this.#allowed.join(" or ")}; allow it with --epics-folder`);
  }
}
