import { allocatePixels, type DataType, type Pixels, sizeOfShape } from "../numeric/mod.ts";
import type { Attributes, Hdf5File } from "./hdf5_file.ts";

/** Each call into HDF5 costs about as much as copying this many bytes. */
const CHUNK_BYTES = 256 * 1024;
const MOST_ROWS_IN_CHUNK = 16_384;

export interface DatasetOptions {
  readonly dtype: DataType;
  /** Of one row. */
  readonly shape: readonly number[];
  /** How many are expected, to keep the chunks of a short scan small. */
  readonly rows: number;
  readonly attributes?: Attributes;
  /** With gzip, which every reader has. */
  readonly compress?: boolean;
}

/** A dataset that takes one row at a time, and holds at most one chunk of them in memory. */
export class GrowingDataset {
  readonly path: string;
  readonly rowBytes: number;
  readonly chunkRows: number;
  readonly #file: Hdf5File;
  readonly #shape: readonly number[];
  readonly #rowLength: number;
  readonly #buffer: Pixels;
  #written = 0;
  #buffered = 0;

  constructor(file: Hdf5File, path: string, { dtype, shape, rows, attributes = {}, compress = false }: DatasetOptions) {
    this.path = path;
    this.#file = file;
    this.#shape = shape;
    this.#rowLength = sizeOfShape(shape);
    this.rowBytes = this.#rowLength * allocatePixels(dtype, 0).BYTES_PER_ELEMENT;
    // A compressed chunk that is written twice leaves a hole, and a flush can come after any row.
    const fitting = compress ? 1 : Math.floor(CHUNK_BYTES / this.rowBytes);
    this.chunkRows = Math.max(1, Math.min(rows, MOST_ROWS_IN_CHUNK, fitting));
    this.#buffer = allocatePixels(
      dtype,
      this.chunkRows > 1 || shape.length === 0 ? this.chunkRows * this.#rowLength : 0,
    );
    file.growing(path, dtype, [this.chunkRows, ...shape], compress);
    file.annotate(path, attributes);
  }

  push(row: number | Pixels): void {
    if (typeof row === "number") this.#buffer[this.#buffered] = row;
    else if (this.chunkRows > 1) this.#buffer.set(row, this.#buffered * this.#rowLength);
    else return this.#write(1, this.#inOwnType(row));
    // A chunk's first row goes out at once. That fixes the chunk's place in the file, whenever others ask for a flush.
    if ((++this.#buffered + this.#written) % this.chunkRows <= 1) this.flush();
  }

  flush(): void {
    const rows = this.#buffered;
    this.#buffered = 0;
    if (rows > 0) this.#write(rows, this.#buffer.subarray(0, rows * this.#rowLength));
  }

  #inOwnType(row: Pixels): Pixels {
    if (row.length !== this.#rowLength) throw new RangeError(`a row of ${this.path} has ${row.length} values`);
    const own = this.#buffer.constructor as new (values: Pixels) => Pixels;
    return row.constructor === own ? row : new own(row);
  }

  #write(rows: number, data: Pixels): void {
    this.#file.append(this.path, this.#shape, this.#written, rows, data);
    this.#written += rows;
  }
}
