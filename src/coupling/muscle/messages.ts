import { Decoder, Encoder, ExtData } from "npm:@msgpack/msgpack@3.1.3";
import { allocatePixels, type DataType, sizeOfShape } from "../../numeric/mod.ts";
import { type Frame, isFrame } from "../../signals/mod.ts";
import { isMapping } from "../../spec/mod.ts";
import { pixelsOf } from "../../storage/mod.ts";

// libmuscle tells ints from floats. So on the way out a bigint is an int, and any number is a float.
const encoder = new Encoder({ useBigInt64: true, forceIntegerToFloat: true, maxDepth: 400 });
const decoder = new Decoder();

export const pack = (value: unknown): Uint8Array => encoder.encode(value);
export const unpack = (bytes: Uint8Array): unknown => decoder.decode(bytes);

/** msgpack extensions. The first is a milestone, or before 0.11 the closing of a port. */
const [MILESTONE, SETTINGS, FIRST_GRID] = [0, 1, 2];
const GRIDS = ["int32", "int64", "float32", "float64", "bool"] as const;

const NO_SETTINGS = pack({});

/** What travels on a conduit. Times are seconds. */
export interface Message {
  readonly timestamp: number;
  readonly next?: number;
  /** Counted from 0 on each conduit. */
  readonly number: number;
  /** The count of each loop that it is inside of. */
  readonly iteration: readonly number[];
  /** The sender's settings overlay, still packed, since an answer must carry the same. */
  readonly overlay?: Uint8Array;
  readonly data: unknown;
}

/** With the keys of every version, since each reads its own alone. */
export function packMessage(sender: string, receiver: string, message: Message): Uint8Array {
  return pack({
    sender,
    receiver,
    port_length: null,
    timestamp: message.timestamp,
    next_timestamp: message.next ?? null,
    settings_overlay: new ExtData(SETTINGS, message.overlay ?? NO_SETTINGS),
    message_number: BigInt(message.number),
    data: message.data,
    iteration: message.iteration.map(BigInt),
    saved_until: -Infinity,
  });
}

export function packClosing(sender: string, receiver: string, number: number, hasMilestones: boolean): Uint8Array {
  const data = new ExtData(MILESTONE, hasMilestones ? pack([]) : new Uint8Array());
  return packMessage(sender, receiver, {
    timestamp: hasMilestones ? -Infinity : Infinity,
    number,
    iteration: [],
    data,
  });
}

/** A milestone other than the last only marks the end of a loop. */
export function unpackMessage(bytes: Uint8Array): Message | "closed" | "milestone" {
  const { timestamp, message_number, iteration = [], settings_overlay, data } = unpack(bytes) as Record<string, never>;
  if ((data as unknown) instanceof ExtData && (data as ExtData).type === MILESTONE) {
    return iteration.length === 0 ? "closed" : "milestone";
  }
  const overlay = (settings_overlay as { data: Uint8Array }).data.slice();
  return { timestamp, number: message_number, iteration, overlay, data: fromMuscle(data) };
}

function toGrid(frame: Frame): ExtData {
  const pixels = pixelsOf(frame);
  const type = frame.dtype === "uint32" ? "int64" : GRIDS.find((type) => type === frame.dtype) ?? "int32";
  const values = type === frame.dtype
    ? pixels
    : type === "int32"
    ? Int32Array.from(pixels)
    : BigInt64Array.from(pixels as Uint32Array, BigInt);
  const data = new Uint8Array(values.buffer, values.byteOffset, values.byteLength);
  const grid = { type, shape: frame.shape.map(BigInt), order: "la", data, indexes: null };
  return new ExtData(FIRST_GRID + GRIDS.indexOf(type), pack(grid));
}

function fromGrid(type: typeof GRIDS[number], body: Uint8Array): Frame {
  const { shape, order, data: bytes } = unpack(body) as { shape: number[]; order: string; data: Uint8Array };
  const dtype: DataType = type === "bool" ? "uint8" : type === "int64" ? "float64" : type;
  const stored = allocatePixels(dtype, sizeOfShape(shape));
  if (type === "int64") stored.set(Float64Array.from(new BigInt64Array(bytes.slice().buffer), Number));
  else new Uint8Array(stored.buffer).set(bytes);
  if (order !== "fa" || shape.length < 2) return { shape, dtype, data: stored };

  // In column-major order the first index runs fastest.
  const data = allocatePixels(dtype, stored.length);
  for (let from = 0; from < stored.length; from++) {
    let [rest, to] = [from, 0];
    for (const size of shape) [rest, to] = [Math.floor(rest / size), to * size + rest % size];
    data[to] = stored[from];
  }
  return { shape, dtype, data };
}

const mapValues = (record: object, change: (value: unknown) => unknown): object =>
  Object.fromEntries(Object.entries(record).map(([key, value]) => [key, change(value)]));

/** A device's value as a message's data. A frame becomes a grid. */
export function toMuscle(value: unknown): unknown {
  if (isFrame(value)) return toGrid(value);
  if (Array.isArray(value)) return value.map(toMuscle);
  if (ArrayBuffer.isView(value) && !(value instanceof Uint8Array)) return Array.from(value as Float64Array);
  return isMapping(value) ? mapValues(value, toMuscle) : value ?? null;
}

/** A record as the data for `muscle_settings_in`. */
export function toSettings(value: unknown): unknown {
  if (!isMapping(value)) throw new Error("muscle_settings_in takes a mapping of settings");
  return new ExtData(SETTINGS, pack(value));
}

function fromMuscle(data: unknown): unknown {
  if (Array.isArray(data)) return data.map(fromMuscle);
  if (isMapping(data)) return mapValues(data, fromMuscle);
  if (!(data instanceof ExtData)) return data instanceof Uint8Array ? data.slice() : data;
  const [type, body] = [GRIDS[data.type - FIRST_GRID], data.data as Uint8Array];
  return type ? fromGrid(type, body) : data.type === SETTINGS ? unpack(body) : body.slice();
}
