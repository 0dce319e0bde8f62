import { NS_PER_SECOND } from "../spec/mod.ts";
import { GrowingDataset, type Hdf5File, type StoredRows } from "../storage/mod.ts";
import type { Column, Row } from "./recorder.ts";

/** About what a column adds to each line of the documents, which fill the same disk. */
const DOCUMENT_BYTES = 250;

function timeNameBeside(columns: readonly Column[]): string {
  let timeName = "time";
  while (columns.some(({ name }) => name === timeName)) timeName += "_";
  return timeName;
}

function datasetsOf(group: string, columns: readonly Column[]): string[] {
  return [...columns.map(({ name }) => name), timeNameBeside(columns)].map((name) => `${group}/${name}`);
}

/** The rows that all datasets of a stored table have. */
export function countRows(source: StoredRows, group: string, columns: readonly Column[]): number {
  return Math.min(...datasetsOf(group, columns).map((dataset) => source.count(dataset)));
}

/** The first `count` rows of a stored table, as they were pushed. */
export function* readTable(
  source: StoredRows,
  group: string,
  columns: readonly Column[],
  count: number,
): Generator<{ time: number; row: Row }> {
  const readers = datasetsOf(group, columns).map((dataset) => source.rows(dataset, count));
  for (let done = 0; done < count; done++) {
    const row = readers.map((reader) => reader.next().value!);
    yield { time: Math.round(row.pop() as number * NS_PER_SECOND), row };
  }
}

/** A group with a dataset for each column, and one for the time. All always get the same rows. */
export class NexusTable {
  readonly timeName: string;
  readonly #file: Hdf5File;
  readonly #datasets: GrowingDataset[];
  readonly #rowBytes: number;

  constructor(file: Hdf5File, group: string, columns: readonly Column[], rows: number, compress = false) {
    const timeName = this.timeName = timeNameBeside(columns);
    this.#file = file;
    this.#datasets = columns.map(({ name, dtype, shape, units, source, exposures }) => {
      const interpretation = [undefined, "spectrum", "image"][shape.length - Number(exposures > 1)];
      const attributes = { units, source, interpretation };
      return new GrowingDataset(file, `${group}/${name}`, {
        dtype,
        shape,
        rows,
        attributes,
        compress: compress && shape.length > 0,
      });
    });
    this.#datasets.push(
      new GrowingDataset(file, `${group}/${timeName}`, {
        dtype: "float64",
        shape: [],
        rows,
        attributes: { units: "s" },
      }),
    );
    this.#rowBytes = this.#datasets.reduce((all, { rowBytes }) => all + rowBytes + DOCUMENT_BYTES, 0);
  }

  push(time: number, row: Row): void {
    this.#file.claim(this.#rowBytes);
    for (let index = 0; index < row.length; index++) this.#datasets[index].push(row[index]);
    this.#datasets[row.length].push(time / NS_PER_SECOND);
  }

  flush(): void {
    for (const dataset of this.#datasets) dataset.flush();
  }
}
