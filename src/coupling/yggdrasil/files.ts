/** Data files as the ends of streams. */

import { existsSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import type { FileInputParams, FileOutputParams } from "../../devices/mod.ts";
import { RunError } from "../../spec/mod.ts";
import {
  DataFileWriter,
  type FileOptions,
  type FileType,
  labelled,
  loadFileType,
  type Message,
  readDataFile,
  writeFormatted,
} from "../../storage/mod.ts";
import type { PythonFunctions } from "./python_functions.ts";

/** Wall milliseconds between looks at a file that is awaited or followed. */
const POLL = 50;

const optionsOf = ({ options, ...params }: FileInputParams | FileOutputParams): FileOptions => ({
  ...params,
  ...options,
});
const typeOf = ({ filetype }: FileOutputParams): Promise<FileType> =>
  loadFileType(filetype === "pickle" ? "binary" : filetype);
const pathOf = ({ path, is_series }: FileOutputParams, index: number): string =>
  is_series ? writeFormatted([index], path) : path;

/** The messages of a file or a series, in lots. An empty lot is a pause, after which the reader may want to stop. */
export async function* readLots(params: FileInputParams, python: PythonFunctions): AsyncGenerator<Message[]> {
  const [type, options] = [await typeOf(params), optionsOf(params)];
  const deadline = performance.now() + (params.wait_for_creation ?? 0) / 1e6;
  while (!existsSync(pathOf(params, 0)) && performance.now() < deadline) yield await sleep(POLL, []);
  for (let left = params.count || 1; left > 0; left--) {
    for (let index = 0; index === 0 || params.is_series && existsSync(pathOf(params, index)); index++) {
      const path = pathOf(params, index);
      if (params.filetype === "pickle") {
        const { value } = await python.call("yggdrasil._functions:read_pickles", [{ value: path }]).catch((cause) => {
          throw new RunError(`cannot read ${path}: ${cause.message}`, { cause });
        });
        for (const pickled of value as Uint8Array[]) {
          yield [labelled(await python.call("pickle:loads", [{ value: pickled }]), options)];
        }
        continue;
      }
      let lot: Message[] = [];
      for (const message of readDataFile(path, type, options)) {
        if (message && lot.push(message) < 256 && !params.is_series) continue;
        yield lot;
        lot = [];
        if (!message) await sleep(POLL);
      }
      if (lot.length > 0) yield lot;
    }
  }
}

/** Writes a stream to a file, or each message to the next of a series. */
export class FileRecorder {
  /** Every file that has been opened, or for a series the first. */
  readonly paths: string[] = [];
  readonly #params: FileOutputParams;
  readonly #type: FileType;
  readonly #python: PythonFunctions;
  readonly #log: (text: string) => void;
  #writer: DataFileWriter | undefined;
  #count = 0;

  static async create(
    params: FileOutputParams,
    python: PythonFunctions,
    log: (text: string) => void,
  ): Promise<FileRecorder> {
    return new FileRecorder(params, await typeOf(params), python, log);
  }

  constructor(params: FileOutputParams, type: FileType, python: PythonFunctions, log: (text: string) => void) {
    [this.#params, this.#type, this.#python, this.#log] = [params, type, python, log];
  }

  /** A single file is made at once, so that a path that cannot be written is told before the work. */
  open(): void {
    while (this.#params.is_series && this.#params.append && existsSync(pathOf(this.#params, this.#count))) {
      this.#count++;
    }
    if (!this.#params.is_series) this.#openNext();
  }

  put(message: Message): void | Promise<void> {
    if (this.#params.filetype !== "pickle") return this.#write(message);
    return this.#python.call("yggdrasil._functions:pickled", [message]).then((pickled) => this.#write(pickled));
  }

  flush(): void {
    this.#writer?.flush();
  }

  close(): void {
    const writer = this.#writer;
    this.#writer = undefined;
    writer?.close();
  }

  #write(message: Message): void {
    if (this.#params.is_series) this.#openNext();
    this.#writer?.write(message);
    if (this.#params.options?.flush_on_write) this.flush();
    if (this.#params.is_series) this.close();
  }

  #openNext(): void {
    const { path, earlier } = this.#writer = new DataFileWriter(
      pathOf(this.#params, this.#count++),
      this.#type,
      optionsOf(this.#params),
    );
    this.paths.push(path);
    if (earlier) this.#log(`The earlier ${path} is now ${earlier}`);
  }
}
