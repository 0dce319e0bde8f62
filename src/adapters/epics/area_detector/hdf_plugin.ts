import { sep } from "node:path";
import { type Frame, Status } from "../../../signals/mod.ts";
import { describeFailure, MAJOR, recordAlarm } from "../../../spec/mod.ts";
import type { Pv } from "../pv.ts";
import { attributesOf } from "./attributes.ts";
import { fileName } from "./file_name.ts";
import type { Folders } from "./folders.ts";
import { FrameFile } from "./frame_file.ts";
import { Plugin } from "./plugin.ts";
import type { NdArray, Pipeline } from "./port.ts";
import { HDF } from "./tables.ts";

/** A choice of FileWriteMode, and one of Compression. */
const [SINGLE, ZLIB] = [0, 3];

/** Makes a file that has been claimed ready for frames like this one. */
type LayOut = (like: Frame) => FrameFile;

/** What the plugin needs from outside its detector. */
export interface Surroundings {
  readonly folders: Folders;
  find(name: string): Pv | undefined;
  warn(line: string): void;
}

/** `HDF1:`. A capture goes straight to its file, whether the mode is Capture or Stream. */
export class HdfPlugin extends Plugin {
  readonly #surroundings: Surroundings;
  /** With LazyOpen, `file` is made at the first frame. */
  #open: { readonly layOut: LayOut; file?: FrameFile } | undefined;
  /** Ends with the capture. */
  #done: Status | undefined;
  #last: NdArray | undefined;

  constructor(pipeline: Pipeline, surroundings: Surroundings) {
    super("HDF1", "NDFileHDF5", HDF, pipeline);
    this.#surroundings = surroundings;
    const alarm = (): ReturnType<typeof recordAlarm> => recordAlarm("WRITE", this.get("WriteStatus") ? MAJOR : 0);
    this.define({
      FilePath: {
        write: (path: string) => {
          this.set("FilePath", path === "" || path.endsWith("/") || path.endsWith(sep) ? path : path + sep);
          this.#attempt(() => this.#prepareFolder());
        },
      },
      Capture: {
        read: () => Number(this.#done !== undefined),
        write: (on: number) =>
          on ? this.#done ?? this.#attempt(() => this.#start()) : this.#attempt(() => this.close()),
        pulses: true,
        rank: 1,
        alarm,
      },
      WriteStatus: { alarm },
      SWMRActive: { read: () => Number(this.#open?.file !== undefined) },
      FlushNow: { write: () => this.#attempt(() => this.#open?.file?.flush()) },
      WriteFile: { write: (on: number) => on && !this.#done ? this.#attempt(() => this.#writeSingle()) : undefined },
    });
  }

  /** Ends the capture. The file is whole before anyone hears of that. */
  close(): void {
    const [open, done] = [this.#open, this.#done];
    this.#open = this.#done = undefined;
    try {
      if (open) (open.file ?? open.layOut(this.pipeline.sample())).close();
    } finally {
      this.pipeline.publisher.publish();
      done?.finish();
    }
  }

  protected take(array: NdArray): void {
    this.#last = array;
    try {
      if (this.#done) this.#attempt(() => this.#capture(array));
      else if (this.get("FileWriteMode") === SINGLE && this.get("AutoSave")) this.#attempt(() => this.#writeSingle());
    } catch (thrown) {
      this.warnOfLoss(thrown);
      try {
        this.close();
      } catch {
        // The first failure has been told.
      }
    }
  }

  /** Shows a failure in WriteStatus and WriteMessage, and throws it on. */
  #attempt<Result>(work: () => Result): Result {
    try {
      return work();
    } catch (thrown) {
      this.set("WriteStatus", 1);
      this.set("WriteMessage", describeFailure(thrown));
      throw thrown;
    }
  }

  #prepareFolder(): boolean {
    const path = this.get("FilePath") as string;
    this.set("FilePathExists", 0);
    const exists = path !== "" && this.#surroundings.folders.prepare(path, this.number("CreateDirectory"));
    this.set("FilePathExists", Number(exists));
    return exists;
  }

  #claimFile(): LayOut {
    const [template, folder, name] = ["FileTemplate", "FilePath", "FileName"].map((key) => this.get(key) as string);
    if (!this.#prepareFolder()) throw new Error(`the folder "${folder}" does not exist`);
    const { folders, find, warn } = this.#surroundings;
    const layout = {
      attributes: attributesOf(this.pipeline.ports.values(), find),
      framesInChunk: this.number("NumFramesChunks"),
      compress: this.get("Compression") === ZLIB,
    };
    const full = fileName(template, folder, name, this.number("FileNumber"));
    const path = folders.claim(full);
    if (this.get("Compression") && !layout.compress) {
      warn(`${path} is not compressed: of the choices, only zlib is written`);
    }
    this.set("FullFileName", full);
    this.set("WriteStatus", 0);
    this.set("WriteMessage", "");
    if (this.get("AutoIncrement")) this.set("FileNumber", this.number("FileNumber") + 1);
    return (like) => new FrameFile(path, { ...layout, like });
  }

  #start(): Status {
    const layOut = this.#claimFile();
    this.#open = { layOut, file: this.get("LazyOpen") ? undefined : layOut(this.pipeline.sample()) };
    this.set("NumCaptured", 0);
    return this.#done = new Status();
  }

  #capture(array: NdArray): void {
    const file = this.#open!.file ??= this.#open!.layOut(array.frame);
    file.write(array);
    const count = this.number("NumCaptured") + 1;
    if (this.get("SWMRMode") && count % Math.max(1, this.number("NumFramesFlush")) === 0) file.flush();
    this.set("NumCaptured", count);
    const wanted = this.get("FileWriteMode") === SINGLE ? 1 : this.number("NumCapture");
    if (wanted > 0 && count >= wanted) this.close();
  }

  #writeSingle(): void {
    if (!this.#last) throw new Error("there has been no frame yet");
    const file = this.#claimFile()(this.#last.frame);
    try {
      file.write(this.#last);
    } finally {
      file.close();
    }
  }
}
