/** Reads and writes data files of any type. A type's code and library are loaded when a file needs them. */

import { existsSync } from "node:fs";
import { dirname } from "node:path";
import { describeFailure, formatProblem, InputError, RunError } from "../../spec/mod.ts";
import { createIfFree } from "../numbered.ts";
import { LineError } from "../text/mod.ts";
import { bytesOf, type Message } from "./datum.ts";
import { labelled } from "./fields.ts";
import type { Content, FileOptions, FileType } from "./file_type.ts";
import { table } from "./table.ts";

const FLUSH_ABOVE = 1 << 16;

export async function loadFileType(name: string): Promise<FileType> {
  switch (name) {
    case "table":
      return table;
    case "pandas":
      return (await import("./pandas.ts")).pandas;
    case "cabo":
      return (await import("./cabo.ts")).cabo;
    case "excel":
      return (await import("./excel.ts")).excel;
    case "netcdf":
      return (await import("./netcdf.ts")).netcdf;
    case "mat":
      return (await import("./mat.ts")).mat;
    case "ply":
      return (await import("./ply.ts")).ply;
    case "obj":
      return (await import("./obj.ts")).obj;
    case "sam":
      return (await import("./sam.ts")).sam;
    case "vcf":
      return (await import("./vcf.ts")).vcf;
    case "fasta":
    case "fastq":
      return (await import("./sequences.ts"))[name];
    case "png":
    case "jpeg":
    case "bmp":
    case "gif":
    case "tiff":
      return (await import("./images.ts"))[name];
    case "yaml":
      return (await import("./yaml.ts")).yaml;
    default:
      return (await import("./plain.ts"))[name as "binary" | "ascii" | "map" | "json"];
  }
}

function failure(verb: string, path: string, cause: unknown): RunError {
  if (cause instanceof InputError) return new RunError(cause.message, { cause });
  if (!(cause instanceof LineError)) {
    return new RunError(`cannot ${verb} ${path}: ${describeFailure(cause)}`, { cause });
  }
  const { line, column, message, hint } = cause;
  return new RunError(formatProblem({ severity: "error", at: { file: path, line, column }, message, hint }), { cause });
}

/** The file's messages, with the names and units that the options ask for. `undefined` is a pause in one that is followed. */
export function* readDataFile(path: string, type: FileType, options: FileOptions): Generator<Message | undefined> {
  try {
    for (const message of type.read(path, options)) yield message && labelled(message, options);
  } catch (cause) {
    throw failure("read", path, cause);
  }
}

/** Moves a file to the first free name of `NAME.~1~`, `NAME.~2~` and so on, as `cp --backup=numbered` does. */
function setAside(path: string): string {
  for (let number = 1;; number++) {
    const aside = `${path}.~${number}~`;
    if (!createIfFree(aside)) continue;
    Deno.renameSync(path, aside);
    return aside;
  }
}

/** One file that is being written. An earlier one of its name is kept, under a numbered name. */
export class DataFileWriter {
  readonly path: string;
  /** Where the earlier file went. */
  readonly earlier?: string;
  readonly #type: FileType;
  readonly #options: FileOptions;
  readonly #file: Deno.FsFile;
  readonly #encode?: (message: Message) => Content;
  /** For a type that is written in one piece. */
  readonly #messages: Message[] = [];
  #text = "";

  constructor(path: string, type: FileType, options: FileOptions) {
    [this.path, this.#type, this.#options] = [path, type, options];
    try {
      Deno.mkdirSync(dirname(path), { recursive: true });
      const before = existsSync(path) ? Deno.statSync(path) : undefined;
      const isFilled = before !== undefined && before.isFile && before.size > 0;
      const adds = isFilled && options.append === true;
      if (adds && type.whole) {
        this.#messages.push(...type.read(path, { ...options, append: false }) as Iterable<Message>);
      }
      if (isFilled && !(adds && type.stream)) this.earlier = setAside(Deno.realPathSync(path));
      this.#file = Deno.openSync(path, { create: true, append: true });
      this.#encode = type.stream?.(options, adds ? path : undefined);
    } catch (cause) {
      throw failure("write", path, cause);
    }
  }

  write(given: Message): void {
    this.#guarded(() => {
      const message = labelled(given, this.#options);
      if (!this.#encode) return void this.#messages.push(message);
      const content = this.#encode(message);
      if (typeof content === "string" && (this.#text += content).length < FLUSH_ABOVE) return;
      this.#writeText();
      if (typeof content !== "string") this.#writeAll(content);
    });
  }

  flush(): void {
    this.#guarded(() => this.#writeText());
  }

  close(): void {
    using _file = this.#file;
    this.flush();
    if (this.#messages.length === 0) return;
    this.#guarded(() => this.#writeAll(bytesOf(this.#type.whole!(this.#messages, this.#options))));
  }

  #writeText(): void {
    const text = this.#text;
    this.#text = "";
    if (text !== "") this.#writeAll(bytesOf(text));
  }

  #writeAll(bytes: Uint8Array): void {
    for (let done = 0; done < bytes.length;) done += this.#file.writeSync(bytes.subarray(done));
  }

  #guarded(act: () => void): void {
    try {
      act();
    } catch (cause) {
      throw failure("write", this.path, cause);
    }
  }
}
