import type { Signal } from "../signals/mod.ts";
import { pixelsOf } from "../storage/mod.ts";
import { type Cell, layOut } from "./columns.ts";
import type { DetectorWriter } from "./detector_writer.ts";
import { dataKey, type Document, streamDatum, streamResource, uidOf } from "./documents.ts";
import { type Column, storedName } from "./recorder.ts";

/** One open file of a standard detector, and the documents that announce what it holds. */
export class DetectorFile {
  readonly #writer: DetectorWriter;
  readonly #read: () => Cell;
  readonly #column: Omit<Column, "role">;
  readonly #resource: Document;
  /** Events that documents have announced. */
  #collected = 0;

  /** Has the writer open a file for what `main` reads now. */
  constructor(device: string, main: Signal, writer: DetectorWriter) {
    const { read, dtype, shape } = layOut(main);
    const { units, precision, address: source } = main.description;
    const name = storedName(device);
    const { file, dataset } = writer.open({ device: name, dtype, shape });
    this.#writer = writer;
    this.#read = read;
    this.#column = { name, device, source, units, precision, dtype, shape, exposures: 1 };
    this.#resource = streamResource(uidOf(file), this.#column, file, dataset);
  }

  /** Stores the detector's latest exposure. */
  write(): void {
    const cell = this.#read();
    this.#writer.write(typeof cell === "number" ? cell : pixelsOf(cell[0]));
  }

  /** A descriptor's data keys, for events of `multiplier` exposures. */
  describe(multiplier: number): Record<string, Document> {
    const column = this.#column;
    const shape = [multiplier, ...column.shape];
    return { [column.name]: { ...dataKey(column), dtype: "array", shape, external: "STREAM:" } };
  }

  /** The documents for those of the `events` so far that none has announced. */
  collect(descriptor: string, events: number): [string, Document][] {
    const first = this.#collected;
    if (events <= first) return [];
    this.#writer.flush();
    this.#collected = events;
    const datum = streamDatum(this.#resource.uid as string, descriptor, first, events);
    return first === 0 ? [["stream_resource", this.#resource], ["stream_datum", datum]] : [["stream_datum", datum]];
  }

  close(): void {
    this.#writer.close();
  }
}
