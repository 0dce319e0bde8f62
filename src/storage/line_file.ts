import { existsSync } from "node:fs";
import { dirname } from "node:path";
import { describeFailure, InputError, RunError } from "../spec/mod.ts";

const BUFFERED_BYTES = 256 * 1024;
const LINE_FEED = 0x0a;

const encoder = new TextEncoder();

/** False if another process has the lock. On Windows a lock would keep readers out, and not all file systems have any. */
function tryLock(file: Deno.FsFile): boolean {
  try {
    return Deno.build.os === "windows" || file.tryLockSync(true);
  } catch {
    return true;
  }
}

/** Whether a LineFile is still writing to the path, in any process. */
export function isInUse(path: string): boolean {
  if (!existsSync(path)) return false;
  using file = Deno.openSync(path);
  return !tryLock(file);
}

/** A text file that is written in whole lines, a buffer at a time. */
export class LineFile {
  readonly path: string;
  /** The bytes that have been flushed. */
  size = 0;
  readonly #file: Deno.FsFile;
  readonly #buffer = new Uint8Array(BUFFERED_BYTES);
  #length = 0;

  /** Refuses a file that has something in it, since output never overwrites output; but for one to cut to `kept` bytes. */
  constructor(path: string, kept?: number) {
    this.path = path;
    if (path === "-") {
      throw new InputError('"-" is not a file to write', "For the terminal or a pipe, give /dev/stdout.");
    }
    try {
      Deno.mkdirSync(dirname(path), { recursive: true });
      this.#file = Deno.openSync(path, { append: true, create: true });
    } catch (thrown) {
      throw new InputError(`cannot write ${path}: ${describeFailure(thrown)}`);
    }
    const { isFile, size } = this.#file.statSync();
    if (isFile && size > 0 && kept === undefined) {
      this.#file.close();
      throw new InputError(`${path} exists, and is never overwritten`, "Remove it, or give another name.");
    }
    if (!isFile) return;
    this.size = Math.min(size, kept ?? 0);
    if (this.size < size) this.#file.truncateSync(this.size);
    tryLock(this.#file);
  }

  write(line: string): void {
    // UTF-8 takes at most three bytes for a unit of UTF-16.
    const most = 3 * line.length + 1;
    if (this.#length + most > BUFFERED_BYTES) this.flush();
    if (most > BUFFERED_BYTES) return this.#writeOut(encoder.encode(`${line}\n`));
    this.#length += encoder.encodeInto(line, this.#buffer.subarray(this.#length)).written;
    this.#buffer[this.#length++] = LINE_FEED;
  }

  flush(): void {
    const bytes = this.#buffer.subarray(0, this.#length);
    this.#length = 0;
    this.#writeOut(bytes);
  }

  #writeOut(bytes: Uint8Array): void {
    let done = 0;
    try {
      while (done < bytes.length) done += this.#file.writeSync(bytes.subarray(done));
      this.size += done;
    } catch (cause) {
      // Half a line would make the whole file unreadable to most.
      const { isFile, size } = this.#file.statSync();
      if (isFile) this.#file.truncateSync(size - done + bytes.subarray(0, done).lastIndexOf(LINE_FEED) + 1);
      throw new RunError(`cannot write ${this.path}: ${describeFailure(cause)}`, { cause });
    }
  }

  close(): void {
    try {
      this.flush();
    } finally {
      this.#file.close();
    }
  }
}
