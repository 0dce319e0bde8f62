import { dirname } from "node:path";
import { describeFailure, InputError, RunError } from "../spec/mod.ts";

const BUFFERED_CHARACTERS = 64 * 1024;

const encoder = new TextEncoder();

/** A text file that is written in whole lines, a buffer at a time. */
export class LineFile {
  readonly path: string;
  readonly #file: Deno.FsFile;
  #text = "";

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
    this.#text += `${line}\n`;
    if (this.#text.length >= BUFFERED_CHARACTERS) this.flush();
  }

  flush(): void {
    const bytes = encoder.encode(this.#text);
    this.#text = "";
    let done = 0;
    try {
      while (done < bytes.length) done += this.#file.writeSync(bytes.subarray(done));
    } catch (cause) {
      // Half a line would make the whole file unreadable to most.
      const { isFile, size } = this.#file.statSync();
      if (isFile) this.#file.truncateSync(size - done + bytes.subarray(0, done).lastIndexOf(0x0a) + 1);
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
