import { type Frame, type Signal, Status } from "../../../signals/mod.ts";
import { describeFailure } from "../../../spec/mod.ts";
import { alarmOfSignal } from "../records/signal_record.ts";
import { type Parameter, type Pipeline, Port, pvsOf } from "./port.ts";
import { DATA_TYPES, dataTypeOf, DRIVER } from "./tables.ts";

/** A device that has these is served as an areaDetector. */
export const CAMERA_SIGNALS =
  "image captured acquire pulse exposure period exposures continuous trigger_mode roi binning dtype".split(" ");

/** Choices of ImageMode, and of DetectorState. */
const [SINGLE, MULTIPLE, CONTINUOUS] = [0, 1, 2];
const [IDLE, ACQUIRING, ERROR, ABORTED] = [0, 1, 6, 10];
/** The longest series that a camera counts by itself. */
const MOST_EXPOSURES = 1e6;

let pvs: Port["pvs"] | undefined;

type Region = Record<"x" | "y" | "width" | "height", number>;

/** `cam1:`, which arms a camera and passes on its frames. */
export class Driver extends Port {
  readonly #signals: ReadonlyMap<string, Signal>;
  /** Ends with the acquisition that a put began. */
  #done: Status | undefined;
  /** The frames after which a series that runs continuously is stopped. */
  #wanted = Infinity;
  /** The DetectorState while it is not armed. */
  #rest = IDLE;

  /** `stamp` gives the seconds since 1990. */
  constructor(signals: ReadonlyMap<string, Signal>, pipeline: Pipeline, stamp: () => number) {
    super("CAM", pvs ??= pvsOf(DRIVER), pipeline);
    this.#signals = signals;
    const setting = (name: string): Parameter => ({
      read: () => this.#read(name),
      write: (value: number) => this.#write(name, value),
      properties: () => ({ units: "s", precision: 6 }),
    });
    const armed = { read: () => Number(this.#armed), pulses: true };
    this.set("NumImages", this.#read("exposures"));
    this.set("ImageMode", this.#read("continuous") ? CONTINUOUS : this.#read("exposures") > 1 ? MULTIPLE : SINGLE);
    this.define({
      AcquireTime: setting("exposure"),
      AcquirePeriod: setting("period"),
      Acquire: {
        ...armed,
        rank: 2,
        write: (on: number) => on ? this.#start() : this.#stop(this.get("ImageMode") === CONTINUOUS ? IDLE : ABORTED),
      },
      AcquireBusy: { ...armed, rank: 2 },
      DetectorState: {
        rank: 1,
        read: () => this.#armed ? ACQUIRING : this.#rest,
        alarm: () => alarmOfSignal(signals.get("lost") ?? signals.get("acquire")!),
      },
      TriggerMode: {
        read: () => Number(signals.get("trigger_mode")!.read() !== "internal"),
        write: (on: number) =>
          on === this.get("TriggerMode") ? undefined : this.#write("trigger_mode", on ? "edge" : "internal"),
      },
      TriggerSoftware: { write: () => this.#write("pulse", true) },
      DataType: {
        read: () => dataTypeOf(pipeline.sample()),
        write: (index: number) => this.#write("dtype", DATA_TYPES.choices![index].toLowerCase()),
      },
      ...this.#axis(0, "X", "x", "width"),
      ...this.#axis(1, "Y", "y", "height"),
    });
    signals.get("captured")!.subscribe((captured) => captured && this.#passOn(stamp()));
    signals.get("acquire")!.follow(() => this.#armed || this.#finish());
  }

  get #armed(): boolean {
    return this.#signals.get("acquire")!.read() === true;
  }

  #read<Value = number>(signal: string): Value {
    return this.#signals.get(signal)!.read() as Value;
  }

  #write(signal: string, value: unknown): Status {
    return this.#signals.get(signal)!.write(value);
  }

  /** A read-only camera can still be armed, as long as its settings stay. */
  #ensure(signal: string, value: unknown): void {
    if (this.#read(signal) !== value) this.#write(signal, value);
  }

  /** A frame that cannot be had, as from a proxy whose file is gone, ends a client's acquisition and not the run. */
  #passOn(stamp: number): void {
    let frame: Frame;
    try {
      frame = this.#read("image");
    } catch (thrown) {
      this.warnOfLoss(thrown);
      this.set("StatusMessage", describeFailure(thrown));
      if (!this.#done) return;
      this.#rest = ERROR;
      return this.#stop(ERROR);
    }
    const array = { frame, id: this.number("ArrayCounter") + 1, stamp };
    this.note(array);
    this.set("NumImagesCounter", this.number("NumImagesCounter") + 1);
    if (this.get("ArrayCallbacks")) this.pipeline.emit(this, array);
    if (this.number("NumImagesCounter") >= this.#wanted) this.#stop(IDLE);
  }

  #start(): Status {
    if (!this.#armed) {
      const mode = this.get("ImageMode");
      const count = mode === CONTINUOUS ? Infinity : mode === SINGLE ? 1 : Math.max(1, this.number("NumImages"));
      this.#ensure("continuous", count > MOST_EXPOSURES);
      if (count <= MOST_EXPOSURES) this.#ensure("exposures", count);
      this.#write("acquire", true);
      this.#wanted = count > MOST_EXPOSURES ? count : Infinity;
      this.#rest = IDLE;
      this.set("StatusMessage", "");
      this.set("NumImagesCounter", 0);
    }
    return this.#done ??= new Status();
  }

  #stop(rest: number): void {
    if (!this.#armed) return;
    this.#rest = rest;
    this.#wanted = Infinity;
    this.#ensure("continuous", false);
    this.#write("acquire", false);
    this.#finish();
  }

  #finish(): void {
    const done = this.#done;
    this.#done = undefined;
    if (done) this.pipeline.publisher.publish();
    done?.finish();
  }

  /** As in ADSimDetector, a region that does not fit is cut down to one that does. */
  #axis(index: number, letter: string, start: "x" | "y", extent: "width" | "height"): Record<string, Parameter> {
    const { width, height } = this.#signals.get("image")!.component.spec.params as Region;
    const sensor = { x: 0, y: 0, width, height };
    const region = (): Region => this.#read<Region | undefined>("roi") ?? sensor;
    const binning = (): number[] => this.#read("binning");
    const clamp = (value: number, least: number, most: number): number => Math.min(Math.max(value, least), most);
    const place = (from: number, size: number): Status => {
      const first = clamp(from, 0, sensor[extent] - binning()[index]);
      return this.#write("roi", {
        ...region(),
        [start]: first,
        [extent]: clamp(size, binning()[index], sensor[extent] - first),
      });
    };
    this.set(`MaxSize${letter}`, sensor[extent]);
    return {
      [`Min${letter}`]: { read: () => region()[start], write: (from: number) => place(from, region()[extent]) },
      [`Size${letter}`]: { read: () => region()[extent], write: (size: number) => place(region()[start], size) },
      [`Bin${letter}`]: {
        read: () => binning()[index],
        write: (bin: number) => this.#write("binning", binning().with(index, clamp(bin, 1, region()[extent]))),
      },
    };
  }
}
