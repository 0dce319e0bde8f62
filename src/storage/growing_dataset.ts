import { allocatePixels, type DataType, type Pixels } from "../numeric/mod.ts";
import type { Hdf5File } from "./hdf5_file.ts";

/** Each call into HDF5 costs about as much as copying this many bytes. */
const CHUNK_BYTES = 256 * 1024;
const MOST_ROWS_IN_CHUNK = 8192;

/** A dataset that takes one row at a time, and holds at most one chunk of them in memory. */
export class GrowingDataset {
  readonly path: string;
  readonly #file: Hdf5File;
  readonly #rowLength: number;
  readonly #chunkRows: number;
  readonly #buffer: Pixels;
  #written = 0;
  #buffered = 0;

  /** `expected` rows keep the chunks of a short scan small. */
  constructor(file: Hdf5File, path: string, dtype: DataType, shape: readonly number[], expected: number) {
    this.path = path;
    this.#file = file;
    this.#rowLength = shape.reduce((product, size) => product * size, 1);
    const rowBytes = this.#rowLength * allocatePixels(dtype, 0).BYTES_PER_ELEMENT;
    this.#chunkRows = Math.max(1, Math.min(expected, MOST_ROWS_IN_CHUNK, Math.floor(CHUNK_BYTES / rowBytes)));
    this.#buffer = allocatePixels(dtype, this.#chunkRows * this.#rowLength);
    file.growing(path, dtype, shape, [this.#chunkRows, ...shape]);
  }

  push(row: number | Pixels): void {
    if (typeof row === "number") this.#buffer[this.#buffered] = row;
    else if (this.#chunkRows > 1) this.#buffer.set(row, this.#buffered * this.#rowLength);
    else return this.#write(1, row);
    if (++this.#buffered === this.#chunkRows) this.flush();
  }

  flush(): void {
    const rows = this.#buffered;
    this.#buffered = 0;
    if (rows > 0) this.#write(rows, this.#buffer.subarray(0, rows * this.#rowLength));
  }

  #write(rows: number, data: Pixels): void {
    this.#file.append(this.path, this.#written, rows, data);
    this.#written += rows;
  }
}
