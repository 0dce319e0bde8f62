import { sameValue } from "../../kernel/mod.ts";
import { carriesFrames, isCommand, isFrame, isIntegerSchema, type Severity, type Signal } from "../../signals/mod.ts";
import type { Simulation } from "../../simulation/mod.ts";
import { pixelsOf } from "../../storage/mod.ts";
import { encode } from "./codec.ts";
import type { Pipeline } from "./connector.ts";

/** BEC's own. */
const PREVIEWS_KEPT = { maxSize: 100, expire: 3600 };

/** A signal under the name that ophyd gives it in a reading. */
interface Field {
  readonly name: string;
  readonly signal: Signal;
  readonly isWhole: boolean;
}

function fieldOf(name: string, signal: Signal): Field {
  const { schema, dtype } = signal.description;
  return {
    name: name.replaceAll(".", "_"),
    signal,
    isWhole: isIntegerSchema(schema) || dtype?.includes("int") === true,
  };
}

function valueOf({ name, signal, isWhole }: Field): unknown {
  const value = signal.read() ?? null;
  const isFlag = name.endsWith("_motor_is_moving");
  if (isFlag || isWhole && Number.isSafeInteger(value)) return BigInt(value as number);
  // A field of the state may be changed in place, which a comparison with itself would miss.
  return typeof value === "object" ? structuredClone(value) : value;
}

/** One device as BEC's keys. It holds what it last sent and never a queue, so whatever it misses costs nothing. */
export class DeviceMirror {
  readonly name: string;
  /** A key that is there from its first values on. */
  readonly statusKey: string;
  /** Whether the device has been updated since its last preview. */
  previewDue = true;
  readonly #signals: ReadonlyMap<string, Signal>;
  readonly #reading: readonly Field[];
  readonly #configuration: readonly Field[];
  readonly #cameras: readonly Signal[];
  readonly #setpoint?: Signal;
  readonly #kernel: Simulation["kernel"];
  readonly #sent = new Map<string, unknown>();

  constructor({ signals, kernel }: Simulation, name: string) {
    const { type, params } = kernel.components.get(name)!;
    const own = this.#signals = signals.of(name);
    const plain = [...own.values()].filter((signal) =>
      !carriesFrames(signal.description) && !isCommand(signal.description)
    );
    const isSetting = ({ description }: Signal): boolean => description.origin === "setting";
    const under = (signal: Signal): Field => fieldOf(signal.address, signal);
    const further = typeof type.readings === "function" ? type.readings(params) : type.readings ?? [];
    const declared = [
      ...type.main === undefined ? [] : [fieldOf(name, signals.get(name))],
      ...further.map((signal) => under(own.get(signal)!)),
    ];
    const reading = declared.filter(({ signal }) => !carriesFrames(signal.description));
    this.#setpoint = type.move === undefined ? undefined : signals.get(name, "move");
    if (this.#setpoint && own.has("moving")) {
      reading.push(fieldOf(`${name}_setpoint`, this.#setpoint), fieldOf(`${name}_motor_is_moving`, own.get("moving")!));
    }
    this.name = name;
    this.statusKey = `info/devices/status/${name}`;
    this.#reading = declared.length > 0 ? reading : plain.filter((signal) => !isSetting(signal)).map(under);
    this.#configuration = plain.filter((signal) => isSetting(signal) || signal.name === "exposure").map(under);
    this.#cameras = [...own.values()].filter((signal) =>
      carriesFrames(signal.description) && signal.name !== "preview"
    );
    this.#kernel = kernel;
  }

  /** Calls back after each update of the device, and with each signal whose severity changes. Returns a way to stop. */
  follow(updated: () => void, alarmed: (signal: Signal, severity: Severity) => void): () => void {
    const stops = Array.from(this.#signals.values(), (signal) => {
      const { alarms, declaration } = signal.description;
      if (!alarms && !declaration.alarm) return signal.follow(updated);
      let severity: Severity = "none";
      const check = (): void => {
        const earlier = severity;
        if ((severity = signal.alarm()) !== earlier) alarmed(signal, severity);
        updated();
      };
      // After a checkpoint, no first update will tell of it.
      if (this.#hasRun) check();
      return signal.follow(check);
    });
    return () => stops.forEach((stop) => stop());
  }

  /** For a server that may have lost its keys: everything is sent again. */
  forget(): void {
    this.#sent.clear();
    this.previewDue = true;
  }

  /** Adds what has changed. `timestamp` is in Unix seconds. */
  sendValues(pipeline: Pipeline, timestamp: number): void {
    const send = (keys: string[], names: readonly string[], values: readonly unknown[]): void => {
      if (!this.#isNews(keys[0], values)) return;
      const signals = Object.fromEntries(names.map((name, at) => [name, { value: values[at], timestamp }]));
      const bytes = encode({ $type: "DeviceMessage", signals }, { floats: true });
      for (const key of keys) pipeline.setAndPublish(`info/devices/${key}/${this.name}`, bytes);
    };
    const sendFields = (keys: string[], fields: readonly Field[]): void =>
      send(keys, fields.map(({ name }) => name), fields.map(valueOf));
    // An output has no value before the first tick, which follows at once.
    if (this.#hasRun || this.#reading.every(({ signal }) => signal.read() !== undefined)) {
      sendFields(["readback", "read"], this.#reading);
    }
    sendFields(["read_configuration"], this.#configuration);
    // To BEC, equal limits are none.
    if (this.#setpoint) send(["limits"], ["low", "high"], this.#setpoint.description.limits ?? [0, 0]);
    const status = Number(["moving", "acquiring"].some((name) => this.#signals.get(name)?.read() === true));
    if (this.#isNews("status", status)) {
      pipeline.set(this.statusKey, { $type: "DeviceStatusMessage", device: this.name, status });
    }
  }

  /** Adds each frame that is new. BEC calls a device's main one `preview`. */
  sendPreviews(pipeline: Pipeline, timestamp: number): void {
    this.previewDue = false;
    for (const camera of this.#cameras) {
      const frame = camera.read();
      if (!isFrame(frame) || !this.#isNews(camera.address, frame)) continue;
      const signal = camera.name === camera.component.type.main ? "preview" : camera.name;
      const array = { shape: frame.shape, dtype: frame.dtype, data: pixelsOf(frame) };
      const data = { $type: "DevicePreviewMessage", device: this.name, signal, data: array, timestamp };
      pipeline.xadd(`info/devices/preview/${this.name}/${signal}`, { data }, PREVIEWS_KEPT);
    }
  }

  get #hasRun(): boolean {
    return this.#kernel.updates > 0;
  }

  #isNews(key: string, value: unknown): boolean {
    if (this.#sent.has(key) && sameValue(value, this.#sent.get(key))) return false;
    this.#sent.set(key, value);
    return true;
  }
}
