/** What programs and data files exchange. Unlike a value on a device's wire, it keeps its number types and units. */

import { sizeOfShape } from "../../numeric/mod.ts";
import { conversionBetween, convert, parseUnit } from "../../spec/mod.ts";

/** numpy's names. Their order is part of the framing that programs speak. `int` is Python's own, and JSON's. */
// deno-fmt-ignore
export const DTYPES = [
  "float64", "float32", "int", "int8", "int16", "int32", "int64", "uint8", "uint16", "uint32", "uint64",
  "complex64", "complex128", "bool", "bytes", "str",
] as const;
export type Dtype = typeof DTYPES[number];

// deno-fmt-ignore
const STORES = {
  float64: Float64Array, float32: Float32Array, int: BigInt64Array, int8: Int8Array, int16: Int16Array,
  int32: Int32Array, int64: BigInt64Array, uint8: Uint8Array, uint16: Uint16Array, uint32: Uint32Array,
  uint64: BigUint64Array, complex64: Float32Array, complex128: Float64Array, bool: Uint8Array, bytes: Uint8Array,
  str: Uint8Array,
};
type Store = InstanceType<typeof STORES[Dtype]>;

/** A number with a type or units. A plain `number` is a float64 without units. */
export class Scalar {
  /** `value` is a bigint only where a double would lose digits. */
  constructor(readonly dtype: Dtype, readonly value: number | bigint, readonly units = "", readonly imaginary = 0) {}
}

export type Datum = null | boolean | number | string | Uint8Array | Scalar | NdArray | Datum[] | Map<string, Datum>;

export interface Message {
  readonly value: Datum;
  /** For a row or a list of columns: their names, and the C format that they were sent with. */
  readonly names?: readonly string[];
  readonly format?: string;
  /** The class that a program is given it as. The first two are lists of columns, and the others mappings. */
  readonly form?: "pandas" | "records" | "ply" | "obj";
}

const [encoder, decoder] = [new TextEncoder(), new TextDecoder("utf-8", { ignoreBOM: true })];
export const bytesOf = (text: string | Uint8Array): Uint8Array =>
  typeof text === "string" ? encoder.encode(text) : text;
export const textOf = (text: string | Uint8Array): string => typeof text === "string" ? text : decoder.decode(text);
export const isText = (datum: Datum): datum is string | Uint8Array =>
  typeof datum === "string" || datum instanceof Uint8Array;
export const isInteger = (dtype: Dtype): boolean => dtype.includes("int");
export const isComplex = (dtype: Dtype): boolean => dtype.startsWith("complex");
export const isTextType = (dtype: Dtype): boolean => dtype === "bytes" || dtype === "str";
export const itemBytes = (dtype: Dtype): number => STORES[dtype].BYTES_PER_ELEMENT * (isComplex(dtype) ? 2 : 1);

export function integer(value: number | bigint, dtype: Dtype = "int", units = ""): Scalar {
  return new Scalar(dtype, Number.isSafeInteger(Number(value)) ? Number(value) : value, units);
}

/** Items of one type, in C's order. Text has a fixed width in bytes, and is padded with zeros. */
export class NdArray {
  readonly data: Store;

  constructor(
    readonly dtype: Dtype,
    readonly shape: readonly number[],
    readonly units = "",
    readonly width: number = itemBytes(dtype),
    buffer?: ArrayBuffer,
  ) {
    this.data = new STORES[dtype](buffer ?? new ArrayBuffer(this.size * width));
  }

  /** One dimension, of the type and units of the items unless they are given. */
  static of(items: readonly Datum[], dtype: Dtype = commonType(items), leastWidth = 1): NdArray {
    const units = items.length > 0 ? unitsIn(items[0]) : "";
    const widest = (most: number, item: Datum): number => Math.max(most, isText(item) ? bytesOf(item).length : 0);
    const width = isTextType(dtype) ? items.reduce(widest, leastWidth) : undefined;
    const array = new NdArray(dtype === "int" ? "int64" : dtype, [items.length], units, width);
    items.forEach((item, index) => array.set(index, units ? inUnits(item, units) : item));
    return array;
  }

  get size(): number {
    return sizeOfShape(this.shape);
  }

  get bytes(): Uint8Array {
    return new Uint8Array(this.data.buffer);
  }

  at(index: number): Datum {
    const { dtype, data, units, width } = this;
    if (dtype === "bool") return data[index] !== 0;
    if (isTextType(dtype)) {
      let end = (index + 1) * width;
      while (end > index * width && data[end - 1] === 0) end--;
      const text = (data as Uint8Array).slice(index * width, end);
      return dtype === "str" ? textOf(text) : text;
    }
    if (isComplex(dtype)) return new Scalar(dtype, data[2 * index], units, Number(data[2 * index + 1]));
    if (isInteger(dtype)) return integer(data[index], dtype, units);
    return dtype === "float64" && !units ? data[index] as number : new Scalar(dtype, data[index], units);
  }

  set(index: number, item: Datum): void {
    const { dtype, data, width } = this;
    if (isTextType(dtype)) {
      if (!isText(item)) throw new Error(`${describeDatum(item)} stands among text`);
      (data as Uint8Array).set(bytesOf(item), index * width);
    } else if (isComplex(dtype)) {
      (data as Float64Array).set([numberIn(item), item instanceof Scalar ? item.imaginary : 0], 2 * index);
    } else if (data instanceof BigInt64Array || data instanceof BigUint64Array) {
      const exact = item instanceof Scalar && typeof item.value === "bigint" ? item.value : undefined;
      data[index] = exact ?? BigInt(Math.trunc(numberIn(item)));
    } else data[index] = numberIn(item);
  }

  /** What lies along the first dimension: items, or arrays of one dimension fewer. */
  items(): Datum[] {
    const [length = 1, ...inner] = this.shape;
    const step = this.data.byteLength / length;
    return Array.from({ length }, (_, index) => {
      if (inner.length === 0) return this.at(index);
      return new NdArray(
        this.dtype,
        inner,
        this.units,
        this.width,
        this.#buffer.slice(index * step, (index + 1) * step),
      );
    });
  }

  flat(): Datum[] {
    return Array.from({ length: this.size }, (_, index) => this.at(index));
  }

  /** The same items under another shape or label. */
  with({ shape = this.shape, units = this.units }: { shape?: readonly number[]; units?: string }): NdArray {
    return new NdArray(this.dtype, shape, units, this.width, this.#buffer);
  }

  get #buffer(): ArrayBuffer {
    return this.data.buffer as ArrayBuffer;
  }
}

/** Undefined for a list, a mapping or nothing. */
export function dtypeOf(datum: Datum): Dtype | undefined {
  if (datum instanceof Scalar || datum instanceof NdArray) return datum.dtype;
  if (datum instanceof Uint8Array) return "bytes";
  return ({ number: "float64", boolean: "bool", string: "str" } as const)[typeof datum as "number"];
}

function commonType(items: readonly Datum[]): Dtype {
  const types = [...new Set(items.map((item) => dtypeOf(item) ?? "float64"))];
  if (types.length === 1) return types[0];
  if (types.some(isTextType)) return "str";
  return types.some(isComplex) ? "complex128" : types.length > 0 && types.every(isInteger) ? "int64" : "float64";
}

export const unitsIn = (datum: Datum): string => datum instanceof Scalar || datum instanceof NdArray ? datum.units : "";

export function describeDatum(datum: Datum): string {
  if (isText(datum)) return `the text ${JSON.stringify(textOf(datum.slice(0, 40)))}`;
  if (datum instanceof Map) return "a mapping";
  if (Array.isArray(datum)) return `a list of ${datum.length}`;
  if (datum instanceof NdArray) return `an array of ${datum.shape.join(" × ")}`;
  return datum instanceof Scalar ? `${datum.value} ${datum.units}`.trim() : datum === null ? "nothing" : String(datum);
}

/** The size alone, without units. */
export function numberIn(datum: Datum): number {
  if (typeof datum === "number" || typeof datum === "boolean") return Number(datum);
  if (datum instanceof Scalar) return Number(datum.value);
  throw new Error(`${describeDatum(datum)} is not a number`);
}

/** Converts numbers that have units, and gives these units to those that have none. */
export function inUnits(datum: Datum, units: string): Datum {
  if (Array.isArray(datum)) return datum.map((item) => inUnits(item, units));
  if (typeof datum === "number") return units ? new Scalar("float64", datum, units) : datum;
  if (!(datum instanceof Scalar || datum instanceof NdArray) || datum.units === units) return datum;
  const conversion = conversionBetween(datum.units || units, units);
  if (!conversion) {
    const unknown = [datum.units, units].find((one) => !parseUnit(one));
    throw new Error(
      `${datum.units} cannot be converted to ${units}${unknown ? `: "${unknown}" is no known unit` : ""}`,
    );
  }
  const isSame = conversion.scale === 1 && conversion.offset === 0;
  const dtype = isInteger(datum.dtype) && !isSame ? "float64" : datum.dtype;
  if (datum instanceof Scalar) {
    const value = isSame ? datum.value : convert(Number(datum.value), conversion);
    return new Scalar(dtype, value, units, datum.imaginary * conversion.scale);
  }
  if (isSame) return datum.with({ units });
  const converted = new NdArray(dtype, datum.shape, units);
  for (let index = 0; index < datum.data.length; index++) {
    converted.data[index] = convert(Number(datum.data[index]), conversion);
  }
  return converted;
}

/** As another type of number or text. Throws where that would change what it says. */
export function asType(datum: Datum, dtype: Dtype): Datum {
  if (dtypeOf(datum) === dtype) return datum;
  if (datum instanceof NdArray) return NdArray.of(datum.flat().map((item) => asType(item, dtype)), dtype).with(datum);
  if (isTextType(dtype)) {
    if (!isText(datum)) throw new Error(`${describeDatum(datum)} is not text`);
    return dtype === "str" ? textOf(datum) : bytesOf(datum);
  }
  const [value, units] = [numberIn(datum), unitsIn(datum)];
  if (dtype === "bool") return value !== 0;
  if (isComplex(dtype)) return new Scalar(dtype, value, units, datum instanceof Scalar ? datum.imaginary : 0);
  if (!isInteger(dtype)) return dtype === "float64" && !units ? value : new Scalar(dtype, value, units);
  if (!Number.isInteger(value)) throw new Error(`${value} is not a whole number`);
  return new Scalar(dtype, datum instanceof Scalar ? datum.value : value, units);
}

/** From the values of JSON, YAML and devices. A bigint is an integer, and a `number` a float. */
export function toDatum(plain: unknown): Datum {
  if (typeof plain === "bigint") return integer(plain);
  if (typeof plain !== "object" || plain === null) return (plain ?? null) as Datum;
  if (plain instanceof Scalar || plain instanceof NdArray || plain instanceof Uint8Array) return plain;
  if (Array.isArray(plain) || plain instanceof Set) return Array.from(plain, toDatum);
  if (ArrayBuffer.isView(plain)) return NdArray.of(Array.from(plain as Float64Array, Number));
  if (plain instanceof Date) return plain.toISOString().replace("T00:00:00.000Z", "");
  const entries = plain instanceof Map ? [...plain] : Object.entries(plain);
  return new Map(entries.map(([key, item]) => [String(key), toDatum(item)]));
}

/** As a device sees it: without types and units. */
export function toPlain(datum: Datum): unknown {
  if (datum instanceof Scalar) return Number(datum.value);
  if (datum instanceof Uint8Array) return textOf(datum);
  if (datum instanceof Map) return Object.fromEntries(Array.from(datum, ([key, item]) => [key, toPlain(item)]));
  return datum instanceof NdArray ? datum.items().map(toPlain) : Array.isArray(datum) ? datum.map(toPlain) : datum;
}
