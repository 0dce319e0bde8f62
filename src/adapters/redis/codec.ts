// These two entries of the library are plain JavaScript; its main one looks for a native addon.
import { addExtension, Packr } from "npm:msgpackr@2.1.4/pack";
import { Unpackr } from "npm:msgpackr@2.1.4/unpack";
import { asBytes, sizeOfShape } from "../../numeric/mod.ts";
import { InputError } from "../../spec/mod.ts";

type Plain = Record<string, unknown>;

/** One of `bec_lib.messages`, by its class's name: `{ $type: "DeviceMessage", metadata, signals }`. */
export interface BecMessage {
  readonly $type: string;
  readonly [field: string]: unknown;
}

const WRAPPER = "__bec_codec__";

/** By numpy's code for the type, without the byte order. */
const ARRAYS = {
  u1: [Uint8Array, "uint8"],
  i1: [Int8Array, "int8"],
  u2: [Uint16Array, "uint16"],
  i2: [Int16Array, "int16"],
  u4: [Uint32Array, "uint32"],
  i4: [Int32Array, "int32"],
  u8: [BigUint64Array, "uint64"],
  i8: [BigInt64Array, "int64"],
  f2: [Float16Array, "float16"],
  f4: [Float32Array, "float32"],
  f8: [Float64Array, "float64"],
  b1: [Uint8Array, "bool"],
} as const;

/** A numpy array, row after row. A frame that has its pixels is one too. */
export interface NdArray {
  readonly shape: readonly number[];
  readonly dtype: string;
  readonly data: InstanceType<typeof ARRAYS[keyof typeof ARRAYS][0]> | ArrayBufferView;
}

/** A whole number that is to reach Python as a float. */
class Float {
  constructor(readonly value: number) {}
}

type Allocate = (bytes: number) => { targetView: DataView; position: number };

// It writes msgpack's own float 64, so its extension type never appears.
addExtension({
  Class: Float,
  type: 70,
  pack({ value }: Float, allocate: Allocate): void {
    const { targetView, position } = allocate(9);
    targetView.setUint8(position, 0xcb);
    targetView.setFloat64(position + 1, value);
  },
} as never);

const packer = new Packr({ useRecords: false, variableMapSize: true, encodeUndefinedAsNil: true });
const unpacker = new Unpackr({ useRecords: false, mapsAsObjects: false, int64AsType: "auto" as "number" });
const [encoder, decoder] = [new TextEncoder(), new TextDecoder()];

const wrapped = (encoder_name: string, type_name: string, data: unknown): Plain => ({
  [WRAPPER]: { encoder_name, type_name, data },
});

function wrapArray({ shape, dtype, data }: NdArray): Plain {
  const [code, [array]] = Object.entries(ARRAYS).find(([, [, name]]) => name === dtype) ?? [, []];
  if (
    !array || !(data instanceof array) || sizeOfShape(shape) * array.BYTES_PER_ELEMENT !== data.byteLength
  ) {
    throw new InputError(`the array's data is not ${shape.join(" × ")} values of type ${dtype}`);
  }
  const fields = {
    nd: true,
    type: (array.BYTES_PER_ELEMENT === 1 ? "|" : "<") + code,
    kind: new Uint8Array(),
    shape: shape.map(BigInt),
    data: asBytes(data),
  };
  // With keys of text, BEC takes it for a plain map.
  return wrapped("ndarray", "ndarray", new Map(Object.entries(fields).map(([key, it]) => [encoder.encode(key), it])));
}

function wrap(value: unknown, floats: boolean): unknown {
  // The library takes numbers beyond 32 bits for floats.
  if (Number.isSafeInteger(value)) {
    return floats ? new Float(value as number) : Math.abs(value as number) >= 2 ** 31 ? BigInt(value as number) : value;
  }
  if (typeof value !== "object" || value === null || value instanceof Uint8Array) return value;
  if (Array.isArray(value)) return value.map((item) => wrap(item, floats));
  if (value instanceof Set) return wrapped("set", "set", wrap([...value], floats));
  if (value instanceof Date) return value.toISOString();
  if (ArrayBuffer.isView(value)) {
    const [, dtype = "?"] = Object.values(ARRAYS).find(([array]) => value instanceof array) ?? [];
    return wrapArray({ shape: [(value as Uint16Array).length], dtype, data: value });
  }
  const fields = (value instanceof Map ? Object.fromEntries(value) : value) as Plain;
  if (ArrayBuffer.isView(fields.data) && fields.shape && fields.dtype) return wrapArray(value as NdArray);
  const isMessage = typeof fields.$type === "string";
  const data: Plain = isMessage ? { metadata: {} } : {};
  for (const key of Object.keys(fields)) {
    if (fields[key] === undefined || isMessage && key === "$type") continue;
    if (key === "__proto__") Object.defineProperty(data, key, { value: wrap(fields[key], floats), enumerable: true });
    else data[key] = wrap(fields[key], floats);
  }
  return isMessage ? wrapped("BECMessage", fields.$type as string, data) : data;
}

function unwrapArray(fields: Plain): unknown {
  const { nd, type, shape, data } = fields;
  const known = typeof type === "string" && /^[<|]/.test(type) && Object.hasOwn(ARRAYS, type.slice(1));
  if (!known || !(data instanceof Uint8Array)) return fields;
  const [array, dtype] = ARRAYS[type.slice(1) as keyof typeof ARRAYS];
  // Copied, since a view needs its start aligned.
  const values = new array(new Uint8Array(data).buffer);
  if (nd) return { shape, dtype, data: values };
  return dtype === "bool" ? values[0] === 1 : Number.isSafeInteger(Number(values[0])) ? Number(values[0]) : values[0];
}

function unwrap(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(unwrap);
  if (value instanceof Uint8Array) return asBytes(value);
  if (!(value instanceof Map)) return value;
  const fields = Object.fromEntries(
    Array.from(value, ([key, item]) => [key instanceof Uint8Array ? decoder.decode(key) : key, unwrap(item)]),
  );
  if (value.size !== 1 || !fields[WRAPPER]) return fields;
  const { encoder_name: encoding, type_name: $type, data } = fields[WRAPPER];
  if (encoding === "BECMessage") return { ...data, $type };
  if (encoding === "set") return new Set(data);
  return encoding === "ndarray" || encoding === "number" ? unwrapArray(data) : data;
}

/** A whole number goes as Python's int, unless `floats` is set: then only a bigint does. */
export function encode(value: unknown, { floats = false } = {}): Uint8Array {
  return packer.pack(wrap(value, floats));
}

/** As BEC has it, JSON that is not msgpack is a RawMessage, and any other bytes stay as they are. */
export function decode(bytes: Uint8Array): unknown {
  try {
    return unwrap(unpacker.unpack(bytes));
  } catch {
    try {
      return { $type: "RawMessage", metadata: {}, data: JSON.parse(decoder.decode(bytes)) };
    } catch {
      return new Uint8Array(bytes);
    }
  }
}
