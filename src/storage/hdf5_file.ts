import { allocatePixels, type DataType, type Pixels } from "../numeric/mod.ts";
import { RunError } from "../spec/mod.ts";
import { DiskRoom } from "./disk_room.ts";
import { causeOf, type H5, hdf5 } from "./hdf5.ts";

export type Attributes = Readonly<Record<string, string | number | string[] | Int32Array | undefined>>;

/** What a dataset's header and chunk index may grow by at once. */
const INDEX_BYTES = 4096;

const MODES = { read: "r", append: "a" } as const;

/** h5wasm's codes for the data types. */
const CODES: Readonly<Record<DataType, string>> = {
  uint8: "<B",
  int8: "<b",
  uint16: "<H",
  int16: "<h",
  uint32: "<I",
  int32: "<i",
  float32: "<f",
  float64: "<d",
};

/** An HDF5 file that is being written. Every failure is a RunError that names the file. */
export class Hdf5File {
  readonly path: string;
  readonly #file: H5.File;
  readonly #room: DiskRoom;

  /** Takes over a path that the caller has claimed, or opens a file that is there. */
  constructor(path: string, existing?: "read" | "append") {
    this.path = path;
    this.#room = new DiskRoom(path);
    if (!existing) this.claim(0.5 * this.#room.reserve);
    // The oldest format in which others can read a file while it is written.
    this.#file = this.#call(() => new (hdf5().File)(path, existing ? MODES[existing] : "w", { libver: "v110" }));
  }

  group(path: string, attributes: Attributes): void {
    this.#call(() => this.#file.create_group(path.slice(1)));
    this.annotate(path, attributes);
  }

  annotate(path: string, attributes: Attributes): void {
    this.#call(() => {
      const item = this.#file.get(path) as H5.Group;
      for (const [name, value] of Object.entries(attributes)) {
        if (value !== undefined) item.create_attribute(name, value, null, typeof value === "number" ? "<i" : null);
      }
    });
  }

  /** A small dataset, written whole. */
  field(path: string, data: string | number | bigint | Pixels, attributes: Attributes = {}): void {
    const typed = typeof data === "bigint"
      ? { data: BigInt64Array.of(data), shape: [] }
      : { data, dtype: typeof data === "number" ? "<d" : null };
    this.#call(() => this.#file.create_dataset({ name: path.slice(1), ...typed }));
    this.annotate(path, attributes);
  }

  /** An empty dataset whose first dimension grows, and whose others are those of its chunks. */
  growing(path: string, dtype: DataType, chunk: readonly number[], compress: boolean): void {
    const [, ...shape] = chunk;
    this.#room.reserve += INDEX_BYTES +
      chunk.reduce((bytes, size) => bytes * size, allocatePixels(dtype, 0).BYTES_PER_ELEMENT);
    this.#call(() =>
      this.#file.create_dataset({
        name: path.slice(1),
        data: [],
        dtype: CODES[dtype],
        shape: [0, ...shape],
        maxshape: [null, ...shape],
        chunks: [...chunk],
        ...compress && { compression: "gzip", compression_opts: 1 },
      })
    );
  }

  /** Throws, leaving the file sound, unless the disk has room for `bytes` more and for closing the file. */
  claim(bytes: number): void {
    try {
      this.#room.claim(bytes);
    } catch (cause) {
      throw this.#failure(cause);
    }
  }

  /** From now on, a reader in SWMR mode can follow the datasets as they grow. */
  share(): void {
    this.#call(() => this.#file.start_swmr_write());
  }

  flush(): void {
    this.#call(() => this.#file.flush());
  }

  /** Writes whole rows of `shape`, in the dataset's own type, from row `first` on, growing the dataset to hold them. */
  append(path: string, shape: readonly number[], first: number, rows: number, data: Pixels): void {
    this.#call(() => {
      const { Module } = hdf5();
      const id = this.#file.file_id;
      const count = [rows, ...shape].map(BigInt);
      const offset = count.map((_, dimension) => BigInt(dimension === 0 ? first : 0));
      // Not by h5wasm's Dataset, which opens the dataset three times more to look up what is known here.
      Module.resize_dataset(id, path, [BigInt(first + rows), ...count.slice(1)]);
      const address = Module._malloc(data.byteLength);
      if (address === 0) throw new Error("it does not fit in memory");
      try {
        Module.HEAPU8.set(new Uint8Array(data.buffer, data.byteOffset, data.byteLength), address);
        Module.set_dataset_data(id, path, count, offset, count.map(() => 1n), BigInt(address));
      } finally {
        Module._free(address);
      }
    });
  }

  has(path: string): boolean {
    return this.#call(() => this.#file.get(path) !== null);
  }

  /** By path, the rows of each dataset in a group. */
  rowCounts(group: string): Map<string, number> {
    return this.#call(() => {
      const paths = (this.#file.get(group) as H5.Group).keys().map((name) => `${group}/${name}`);
      return new Map(paths.map((path) => [path, (this.#file.get(path) as H5.Dataset).shape![0]]));
    });
  }

  shorten(path: string, rows: number): void {
    this.#call(() => {
      const dataset = this.#file.get(path) as H5.Dataset;
      dataset.resize([rows, ...dataset.shape!.slice(1)]);
    });
  }

  link(target: string, path: string): void {
    this.#call(() => this.#file.create_hard_link(target, path));
  }

  close(): void {
    this.#call(() => this.#file.close());
  }

  #failure(cause: unknown): RunError {
    return new RunError(`cannot write ${this.path}: ${causeOf(cause)}`, { cause });
  }

  #call<Result>(work: () => Result): Result {
    // HDF5 stamps objects with the wall clock, and h5wasm has no switch for that. Equal runs must give equal bytes.
    const now = Date.now;
    Date.now = () => 0;
    try {
      return work();
    } catch (cause) {
      throw this.#failure(cause);
    } finally {
      Date.now = now;
    }
  }
}
