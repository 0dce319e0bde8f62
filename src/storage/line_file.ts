import { dirname } from "node:path";
import { describeFailure, InputError, RunError } from "../spec/mod.ts";

const BUFFERED_BYTES = 256 * 1024;
const LINE_FEED = 0x0a;

const encoder = new TextEncoder();

/** A text file that is written in whole lines, a buffer at a time. */
export class LineFile {
  readonly path: string;
  readonly #file: Deno.FsFile;
  readonly #buffer = new Uint8Array(BUFFERED_BYTES);
  #length = 0;

  /** Refuses a file that has something in it, since output never overwrites output. */
  constructor(path: string) {
    this.path = path;
    try {
      Deno.mkdirSync(dirname(path), { recursive: true });
      this.#file = Deno.openSync(path, { append: true, create: true });
    } catch (thrown) {
      throw new InputError(`cannot write ${path}: ${describeFailure(thrown)}`);
    }
    const { isFile, size } = this.#file.statSync();
    if (isFile && size > 0) {
      this.#file.close();
      throw new InputError(`${path} exists, and is never overwritten`, "Remove it, or give another name.");
    }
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
