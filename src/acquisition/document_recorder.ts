import { NS_PER_SECOND, VERSION } from "../spec/mod.ts";
import { LineFile, type ScanFiles } from "../storage/mod.ts";
import { configurationOf, dataKey, digits, streamDatum, streamResource } from "./documents.ts";
import { type Column, EPOCH, type Recorder, type Row, type ScanLayout, type ScanOutcome } from "./recorder.ts";

const FORMAT_VERSION = 1;

/** bluesky's names, by which its consumers choose how to plot. */
const PLAN_NAMES = {
  count: "count",
  line: "scan",
  zip: "scan",
  grid: "grid_scan",
  snake: "grid_scan",
  spiral: "spiral",
};

const unixTime = (time: number): number => EPOCH + time / NS_PER_SECOND;

interface Stream {
  readonly descriptor: string;
  /** The uids of the resources that hold frames. */
  readonly resources: readonly string[];
  /** The columns that hold numbers. */
  readonly numbers: readonly { readonly index: number; readonly name: string }[];
  /** Filled in again for each event. */
  readonly data: Record<string, unknown>;
  readonly timestamps: Record<string, unknown>;
  events: number;
}

/** Writes a scan as bluesky's event-model documents, `[name, document]` a line. Frames stay in the NeXus file. */
export class DocumentRecorder implements Recorder {
  readonly #file: LineFile;
  readonly #layout: ScanLayout;
  readonly #nexus: string;
  readonly #streams = new Map<string, Stream>();
  #uids = 0;

  constructor(files: ScanFiles, layout: ScanLayout) {
    const { columns, path } = layout;
    this.#file = new LineFile(files.documents);
    this.#layout = layout;
    this.#nexus = files.nexus;
    const named = (wanted: Column["role"]): string[] =>
      columns.filter(({ role }) => role === wanted).map(({ name }) => name);
    const motors = named("axis");
    this.#emit("start", {
      uid: layout.uid,
      time: unixTime(layout.startTime),
      scan_id: layout.number,
      title: layout.title,
      plan_name: PLAN_NAMES[path.kind],
      plan_args: layout.scan,
      motors,
      detectors: named("reading"),
      num_points: path.length,
      shape: path.shape,
      extents: path.axes.map(({ from, to }) => [from, to]),
      snaking: path.axes.map((_, axis) => axis > 0 && path.kind === "snake"),
      hints: { dimensions: (motors.length > 0 ? motors : ["time"]).map((name) => [[name], "primary"]) },
      beamtwin: { version: VERSION, format_version: FORMAT_VERSION, seed: layout.seed },
    });
  }

  point(_index: number, time: number, row: Row): void {
    this.#event(this.#streams.get("primary") ?? this.#open("primary", "data", this.#layout.columns, time), time, row);
  }

  baseline(time: number, row: Row): void {
    const stream = this.#streams.get("baseline") ?? this.#open("baseline", "baseline", this.#layout.baseline, time);
    this.#event(stream, time, row);
  }

  flush(): void {
    this.#file.flush();
  }

  close({ status, reason, time, lost }: ScanOutcome): void {
    this.#emit("stop", {
      uid: this.#nextUid(),
      time: unixTime(time),
      run_start: this.#layout.uid,
      exit_status: status,
      reason,
      beamtwin: { lost },
      num_events: Object.fromEntries(Array.from(this.#streams, ([name, { events }]) => [name, events])),
    });
    this.#file.close();
  }

  #open(name: string, group: string, columns: readonly Column[], time: number): Stream {
    const run_start = this.#layout.uid;
    const descriptor = this.#nextUid();
    const devices = [...Map.groupBy(columns, ({ device }) => device)];
    const names = (own: Column[]): string[] => own.map((column) => column.name);
    const hinted = ({ role, shape }: Column): boolean => role !== "setpoint" && shape.length === 0;
    this.#emit("descriptor", {
      uid: descriptor,
      time: unixTime(time),
      run_start,
      name,
      data_keys: Object.fromEntries(columns.map((column) => [column.name, dataKey(column)])),
      object_keys: Object.fromEntries(devices.map(([device, own]) => [device, names(own)])),
      hints: Object.fromEntries(devices.map(([device, own]) => [device, { fields: names(own.filter(hinted)) }])),
      configuration: Object.fromEntries(
        devices.map((
          [device],
        ) => [device, configurationOf(device, this.#layout.configuration.get(device) ?? {}, unixTime(time))]),
      ),
    });
    const resources = columns.filter(({ shape }) => shape.length > 0).map((column) => {
      const resource = this.#nextUid();
      this.#emit("stream_resource", {
        ...streamResource(resource, column, this.#nexus, `/entry/${group}/${column.name}`),
        run_start,
      });
      return resource;
    });
    const numbers = columns.flatMap(({ name, shape }, index) => shape.length === 0 ? [{ name, index }] : []);
    const blank = (): Record<string, unknown> => Object.fromEntries(numbers.map(({ name }) => [name, NaN]));
    const stream = { descriptor, resources, numbers, data: blank(), timestamps: blank(), events: 0 };
    this.#streams.set(name, stream);
    return stream;
  }

  #event(stream: Stream, virtualTime: number, row: Row): void {
    const { descriptor, resources, numbers, data, timestamps } = stream;
    const [seq_num, time] = [++stream.events, unixTime(virtualTime)];
    for (const resource of resources) {
      this.#emit("stream_datum", streamDatum(resource, descriptor, seq_num - 1, seq_num));
    }
    for (const { name, index } of numbers) {
      data[name] = row[index];
      timestamps[name] = time;
    }
    this.#emit("event", { uid: this.#nextUid(), time, descriptor, seq_num, data, timestamps, filled: {} });
  }

  #emit(name: string, document: Record<string, unknown>): void {
    this.#file.write(JSON.stringify([name, document]));
  }

  /** The run's uid with a count for its last group. */
  #nextUid(): string {
    return this.#layout.uid.slice(0, 24) + digits(++this.#uids).padStart(12, "0");
  }
}
