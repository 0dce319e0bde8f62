import { NS_PER_SECOND, VERSION } from "../spec/mod.ts";
import { GrowingDataset, Hdf5File } from "../storage/mod.ts";
import { writeGrid } from "./nexus_grid.ts";
import { type Column, EPOCH, type Recorder, type Row, type ScanLayout, type ScanOutcome } from "./recorder.ts";

/** The version of the layout that docs/scan-files.md describes. */
const FORMAT_VERSION = 1;

function isoDate(time: number): string {
  const date = new Date(EPOCH * 1000 + time / 1e6);
  return (Number.isNaN(date.getTime()) ? new Date(8.64e15) : date).toISOString();
}

/** A group with a dataset for each column, and one for the time. */
class Table {
  readonly timeName: string;
  readonly #time: GrowingDataset;
  readonly #datasets: GrowingDataset[];

  constructor(file: Hdf5File, group: string, columns: readonly Column[], rows: number) {
    this.#datasets = columns.map(({ name, dtype, shape, units, source }) => {
      const dataset = new GrowingDataset(file, `${group}/${name}`, dtype, shape, rows);
      file.annotate(dataset.path, { units, source, interpretation: [undefined, "spectrum", "image"][shape.length] });
      return dataset;
    });
    let timeName = "time";
    while (columns.some(({ name }) => name === timeName)) timeName += "_";
    this.timeName = timeName;
    this.#time = new GrowingDataset(file, `${group}/${timeName}`, "float64", [], rows);
    file.annotate(this.#time.path, { units: "s" });
  }

  push(time: number, row: Row): void {
    for (let index = 0; index < row.length; index++) this.#datasets[index].push(row[index]);
    this.#time.push(time / NS_PER_SECOND);
  }

  flush(): void {
    for (const dataset of [...this.#datasets, this.#time]) dataset.flush();
  }
}

/** Streams a scan into a NeXus file. */
export class NexusRecorder implements Recorder {
  readonly #file: Hdf5File;
  readonly #layout: ScanLayout;
  readonly #data: Table;
  readonly #baseline?: Table;
  #points = 0;

  constructor(path: string, layout: ScanLayout) {
    const file = this.#file = new Hdf5File(path);
    this.#layout = layout;
    file.annotate("/", { default: "entry", creator: "beamtwin", creator_version: VERSION });
    file.group("/entry", { NX_class: "NXentry" });
    file.field("/entry/title", layout.title);
    file.field("/entry/entry_identifier", layout.uid);
    file.field("/entry/program_name", "beamtwin", { version: VERSION });
    file.field("/entry/start_time", isoDate(layout.startTime));

    file.group("/entry/beamtwin", { NX_class: "NXparameters" });
    file.field("/entry/beamtwin/format_version", BigInt(FORMAT_VERSION));
    file.field("/entry/beamtwin/seed", BigInt(layout.seed));
    file.field("/entry/beamtwin/config", layout.config);
    file.field("/entry/beamtwin/scan", JSON.stringify(layout.scan));
    file.field("/entry/beamtwin/shape", Int32Array.from(layout.path.shape));

    file.group("/entry/data", { NX_class: "NXdata" });
    this.#data = new Table(file, "/entry/data", layout.columns, layout.path.length);
    this.#annotatePlot();
    this.#linkInstrument();
    if (layout.baseline.length > 0) {
      file.group("/entry/baseline", { NX_class: "NXcollection" });
      this.#baseline = new Table(file, "/entry/baseline", layout.baseline, 2);
    }
  }

  point(time: number, row: Row): void {
    this.#data.push(time, row);
    this.#points++;
  }

  baseline(time: number, row: Row): void {
    this.#baseline?.push(time, row);
  }

  close({ status, reason, time }: ScanOutcome): void {
    const file = this.#file;
    try {
      this.#data.flush();
      this.#baseline?.flush();
      file.annotate("/entry", { default: writeGrid(file, this.#layout, this.#points) ? "grid" : "data" });
      file.field("/entry/end_time", isoDate(time));
      file.field("/entry/beamtwin/status", status);
      file.field("/entry/beamtwin/reason", reason);
    } finally {
      file.close();
    }
  }

  #annotatePlot(): void {
    const { columns, plotted } = this.#layout;
    const signal = columns[plotted]?.name ?? this.#data.timeName;
    const axes = columns.filter(({ role, name }) => role === "axis" && name !== signal).map(({ name }) => name);
    if (signal !== this.#data.timeName) axes.unshift(this.#data.timeName);
    this.#file.annotate("/entry/data", {
      signal,
      axes: axes.at(-1) ?? ".",
      ...Object.fromEntries(axes.map((name) => [`${name}_indices`, 0])),
    });
  }

  /** Shows each device's main dataset again where NeXus tools look for it. */
  #linkInstrument(): void {
    const file = this.#file;
    file.group("/entry/instrument", { NX_class: "NXinstrument" });
    for (const { name, role, units } of this.#layout.columns) {
      if (role !== "axis" && role !== "reading") continue;
      const [NX_class, field] = role === "reading" && units === "counts"
        ? ["NXdetector", "data"]
        : [role === "axis" ? "NXpositioner" : "NXsensor", "value"];
      file.group(`/entry/instrument/${name}`, { NX_class });
      file.link(`/entry/data/${name}`, `/entry/instrument/${name}/${field}`);
      file.annotate(`/entry/data/${name}`, { target: `/entry/data/${name}` });
    }
  }
}
