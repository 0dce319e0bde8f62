import { VERSION } from "../spec/mod.ts";
import { Hdf5File } from "../storage/mod.ts";
import { NexusGrid } from "./nexus_grid.ts";
import { NexusTable } from "./nexus_table.ts";
import { EPOCH, type Recorder, type Row, type ScanLayout, type ScanOutcome } from "./recorder.ts";

/** The version of the layout that docs/scan-files.md describes. */
const FORMAT_VERSION = 1;

function isoDate(time: number): string {
  const date = new Date(EPOCH * 1000 + time / 1e6);
  return (Number.isNaN(date.getTime()) ? new Date(8.64e15) : date).toISOString();
}

/** Streams a scan into a NeXus file. */
export class NexusRecorder implements Recorder {
  readonly #file: Hdf5File;
  readonly #layout: ScanLayout;
  readonly #data: NexusTable;
  readonly #baseline?: NexusTable;
  readonly #grid?: NexusGrid;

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
    this.#data = new NexusTable(file, "/entry/data", layout.columns, layout.path.length, layout.scan.compress === true);
    this.#annotatePlot();
    this.#linkInstrument();
    if (layout.baseline.length > 0) {
      file.group("/entry/baseline", { NX_class: "NXcollection" });
      this.#baseline = new NexusTable(file, "/entry/baseline", layout.baseline, 2);
    }
    this.#grid = NexusGrid.open(file, layout);
    file.annotate("/entry", { default: this.#grid ? "grid" : "data" });
    file.share();
  }

  point(index: number, time: number, row: Row): void {
    this.#data.push(time, row);
    this.#grid?.put(index, row);
  }

  baseline(time: number, row: Row): void {
    this.#baseline?.push(time, row);
  }

  flush(): void {
    for (const part of [this.#data, this.#baseline, this.#grid, this.#file]) part?.flush();
  }

  close({ status, reason, time, lost }: ScanOutcome): void {
    const file = this.#file;
    try {
      this.#grid?.finish();
      this.flush();
      file.field("/entry/end_time", isoDate(time));
      file.field("/entry/beamtwin/status", status);
      file.field("/entry/beamtwin/reason", reason);
      file.field("/entry/beamtwin/lost", BigInt(lost));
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
