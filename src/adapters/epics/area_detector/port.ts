import { bytesPerPixel, sizeOfShape } from "../../../numeric/mod.ts";
import type { Frame, Status } from "../../../signals/mod.ts";
import {
  describeFailure,
  type FieldDefinition,
  type FieldRow,
  fieldTable,
  type FieldType,
  NS_PER_SECOND,
  type RecordAlarm,
  STATES,
} from "../../../spec/mod.ts";
import type { Publisher } from "../publisher.ts";
import type { Field } from "../pv.ts";
import { ServedRecord } from "../record.ts";
import { dataTypeOf } from "./tables.ts";

/** A frame on its way from the driver through the plugins. */
export interface NdArray {
  readonly frame: Frame;
  readonly id: number;
  /** Seconds since 1990. */
  readonly stamp: number;
}

/** What the ports of one areaDetector share. */
export interface Pipeline {
  readonly publisher: Publisher;
  /** By name. */
  readonly ports: ReadonlyMap<string, Port>;
  /** A frame like the next one. */
  sample(): Frame;
  /** Gives an array to the plugins that read the port. */
  emit(from: Port, array: NdArray): void;
  warn(line: string): void;
}

/** What a parameter does, beyond holding what is put. */
export interface Parameter extends Partial<Omit<Field, "write">> {
  write?(value: never): Status | void;
  alarm?(): RecordAlarm;
  /** Those of higher rank post their changes later. */
  readonly rank?: number;
}

const RECORD_TYPES: Readonly<Record<string, readonly [string, string]>> = {
  DOUBLE: ["ai", "ao"],
  LONG: ["longin", "longout"],
  STRING: ["stringin", "stringout"],
  ENUM: ["mbbi", "mbbo"],
  CHAR: ["waveform", "waveform"],
};

/** Choices of ColorMode. */
const [MONO, RGB1] = [0, 2];

const keyOf = (pv: string): string => pv.replace(/_RBV$/, "");

/** The PVs that some rows stand for. */
export function pvsOf(rows: readonly FieldRow[]): ReadonlyMap<string, FieldDefinition> {
  return new Map(
    [...fieldTable(rows)].flatMap(([word, definition]) =>
      (word.endsWith("*") ? [word.slice(0, -1), word.replace("*", "_RBV")] : [word])
        .map((pv) => [pv, { ...definition, readOnly: definition.readOnly || pv.endsWith("_RBV") }] as const)
    ),
  );
}

/** A driver or a plugin: parameters, each of which is served as NAME, as NAME_RBV or as both. */
export class Port {
  readonly name: string;
  readonly pvs: ReadonlyMap<string, FieldDefinition>;
  protected readonly pipeline: Pipeline;
  readonly #values = new Map<string, number | string>();
  readonly #parameters = new Map<string, Parameter>();
  #lastStamp = NaN;

  constructor(name: string, pvs: Port["pvs"], pipeline: Pipeline) {
    this.name = name;
    this.pvs = pvs;
    this.pipeline = pipeline;
    // From the fastest to the slowest. A colour frame has its three channels first.
    const sizes = (): number[] => pipeline.sample().shape.toReversed();
    const inColour = (): boolean => sizes().length > 2;
    const fixed = (read: Parameter["read"]): Parameter => ({ read, write: () => {} });
    this.set("PortName", name);
    this.define({
      NDimensions: fixed(() => sizes().length),
      Dimensions: { count: 10, ...fixed(() => Array.from({ length: 10 }, (_, index) => sizes()[index] ?? 0)) },
      ArraySize: { read: () => sizeOfShape(sizes()) * bytesPerPixel(pipeline.sample().dtype) },
      ArraySizeX: { read: () => sizes()[Number(inColour())] },
      ArraySizeY: { read: () => sizes()[Number(inColour()) + 1] ?? 0 },
      ColorMode: fixed(() => inColour() ? RGB1 : MONO),
      DataType: fixed(() => dataTypeOf(pipeline.sample())),
    });
    for (const index of [0, 1, 2]) {
      const size = fixed(() => sizes()[index] ?? 0);
      this.define({ [`ArraySize${index}`]: size, [`Dim${index}SA`]: size });
    }
  }

  get(key: string): number | string {
    const read = this.#parameters.get(key)?.read;
    return read
      ? read() as number
      : this.#values.get(key) ?? (this.pvs.get(key) ?? this.pvs.get(`${key}_RBV`))!.initial;
  }

  number(key: string): number {
    return this.get(key) as number;
  }

  set(pv: string, value: number | string): void {
    this.#values.set(keyOf(pv), value);
  }

  /** As a client's put. */
  put(pv: string, value: number | string): Status | void {
    const write = this.#parameters.get(keyOf(pv))?.write;
    return write ? write(value as never) : this.set(pv, value);
  }

  /** The record of one of its PVs, which is served under `name`. */
  record(name: string, pv: string, { base, size, choices = [] }: FieldType = this.pvs.get(pv)!): ServedRecord {
    const key = keyOf(pv);
    const { alarm, rank = 0, write: _, ...own } = this.#parameters.get(key) ?? {};
    const { readOnly } = this.pvs.get(pv)!;
    const write = (value: unknown): Status | void => {
      if (choices.length > 0 && !(value as number in choices)) throw new Error(`it has no choice ${value}`);
      return this.put(key, value as number);
    };
    const text = base === "CHAR" && { count: size, isText: true };
    const count = own.count ?? (text ? size! : 1);
    return new ServedRecord({
      name,
      type: RECORD_TYPES[count > 1 ? "CHAR" : base][Number(!readOnly)],
      publisher: this.pipeline.publisher,
      fields: {
        PREC: 3,
        NELM: count,
        ...Object.fromEntries(choices.map((choice, index) => [`${STATES[index]}ST`, choice])),
      },
      live: { VAL: { base, ...text, read: () => this.get(key), write: readOnly ? undefined : write, ...own } },
      alarm,
      rankOf: () => rank,
    });
  }

  protected define(parameters: Readonly<Record<string, Parameter>>): void {
    for (const [key, parameter] of Object.entries(parameters)) this.#parameters.set(key, parameter);
  }

  protected warnOfLoss(thrown: unknown): void {
    this.pipeline.warn(`${this.pipeline.publisher.device} lost a frame: ${describeFailure(thrown)}`);
  }

  /** Counts an array that passes through. */
  protected note({ id, stamp }: NdArray): void {
    this.set("ArrayCounter", this.number("ArrayCounter") + 1 | 0);
    this.set("UniqueId", id);
    this.set("TimeStamp", stamp);
    this.set("EpicsTSSec", Math.floor(stamp));
    this.set("EpicsTSNsec", Math.floor(stamp % 1 * NS_PER_SECOND));
    if (stamp > this.#lastStamp) this.set("ArrayRate", 1 / (stamp - this.#lastStamp));
    this.#lastStamp = stamp;
  }
}
