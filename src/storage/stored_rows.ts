import { accessSync } from "node:fs";
import { type Pixels, sizeOfShape } from "../numeric/mod.ts";
import { RunError } from "../spec/mod.ts";
import { causeOf, type H5, hdf5 } from "./hdf5.ts";
import { isInUse } from "./line_file.ts";
import { stageOf, withoutWriterMark } from "./superblock.ts";
import { withZlib } from "./with_zlib.ts";

/** Spelled out, since importing a constant of Node's makes every start of the binary load its module. */
const W_OK = 2;

/** Each call into HDF5 reads about this many values, or one row. */
const BATCH_VALUES = 2 ** 16;

function isWritable(path: string): boolean {
  try {
    accessSync(path, W_OK);
    return true;
  } catch {
    return false;
  }
}

/** In SWMR mode HDF5 takes damage for a write under way, and tries again for ever. So that mode is the last resort. */
function open(path: string): H5.File {
  const inMode = (mode: "r" | "Sr"): H5.File => new (hdf5().File)(path, mode);
  if (stageOf(path) === "closed") return inMode("r");
  // A scan's writer holds the lock on its documents.
  const isLive = isInUse(path.replace(/\.nxs$/, ".jsonl"));
  return isLive || !isWritable(path) ? inMode("Sr") : withoutWriterMark(path, () => inMode("r"));
}

/** An HDF5 file of ours that is read back, whether its writer closed it or was killed. */
export class StoredRows implements Disposable {
  readonly #path: string;
  readonly #file: H5.File;

  constructor(path: string) {
    this.#path = path;
    this.#file = this.#call(() => open(path));
  }

  text(dataset: string): string {
    return this.#call(() => String((this.#file.get(dataset) as H5.Dataset).value));
  }

  count(dataset: string): number {
    return this.#call(() => (this.#file.get(dataset) as H5.Dataset).shape![0]);
  }

  whole(dataset: string): Pixels {
    return this.#call(() => (this.#file.get(dataset) as H5.Dataset).value as Pixels);
  }

  /** The first `count` rows, each as a number or a lent array. */
  *rows(dataset: string, count: number): Generator<number | Pixels, void> {
    const stored = this.#call(() => this.#file.get(dataset) as H5.Dataset);
    const [, ...shape] = stored.shape!;
    const length = sizeOfShape(shape);
    const batch = Math.max(1, Math.floor(BATCH_VALUES / length));
    for (let first = 0; first < count; first += batch) {
      const end = Math.min(count, first + batch);
      const values = this.#call(() => withZlib(() => stored.slice([[first, end]]) as Pixels));
      for (let row = 0; row < end - first; row++) {
        yield shape.length === 0 ? values[row] : values.subarray(row * length, (row + 1) * length);
      }
    }
  }

  [Symbol.dispose](): void {
    this.#file.close();
  }

  #call<Result>(work: () => Result): Result {
    try {
      return work();
    } catch (cause) {
      throw new RunError(`cannot read ${this.#path}: ${causeOf(cause)}`, { cause });
    }
  }
}
