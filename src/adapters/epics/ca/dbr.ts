// The 35 DBR types are the seven base types in five forms. This writes any reading in any of them.
import { Buffer } from "node:buffer";
import type { Pixels } from "../../../numeric/mod.ts";
import { BASE_TYPES, type BaseType, castNumber, NS_PER_SECOND } from "../../../spec/mod.ts";
import type { Pv, Reading } from "../pv.ts";
import { elementsOf, elementText } from "./conversions.ts";
import { Code, type MessageWriter, writeText } from "./messages.ts";

const [PLAIN, STATUS, TIME, GRAPHIC, CONTROL] = [0, 1, 2, 3, 4];
export const [PUT_ACKT, PUT_ACKS] = [35, 36];
const [STSACK_STRING, CLASS_NAME] = [37, 38];

/** An element's size, and where the value begins in each form: plain, STS, TIME, GR and CTRL. */
const SHAPES: Readonly<Record<BaseType, readonly [size: number, ...offsets: number[]]>> = {
  STRING: [40, 0, 4, 12, 4, 4],
  SHORT: [2, 0, 4, 14, 24, 28],
  FLOAT: [4, 0, 4, 12, 40, 48],
  ENUM: [2, 0, 4, 14, 422, 422],
  CHAR: [1, 0, 5, 15, 19, 21],
  LONG: [4, 0, 4, 12, 36, 44],
  DOUBLE: [8, 0, 8, 16, 64, 80],
};

const ARRAYS = {
  SHORT: Int16Array,
  FLOAT: Float32Array,
  ENUM: Uint16Array,
  CHAR: Uint8Array,
  LONG: Int32Array,
  DOUBLE: Float64Array,
};

interface Layout {
  readonly base: BaseType;
  readonly form: number;
  readonly size: number;
  readonly offset: number;
}

/** By DBR type. */
const LAYOUTS: (Layout | undefined)[] = Array.from({ length: 35 }, (_, type) => {
  const [base, form] = [BASE_TYPES[type % 7], Math.floor(type / 7)];
  return { base, form, size: SHAPES[base][0], offset: SHAPES[base][1 + form] };
});
LAYOUTS[PUT_ACKT] = LAYOUTS[PUT_ACKS] = undefined;
LAYOUTS[STSACK_STRING] = { base: "STRING", form: STATUS, size: 40, offset: 8 };
LAYOUTS[CLASS_NAME] = LAYOUTS[0];

const MOST_REPLY_BYTES = 2 ** 29;

export function isReadable(type: number): boolean {
  return LAYOUTS[type] !== undefined;
}

function writeNumber(view: DataView, at: number, base: BaseType, value: number): void {
  if (base === "DOUBLE") view.setFloat64(at, value);
  else if (base === "FLOAT") view.setFloat32(at, value);
  else if (base === "LONG") view.setInt32(at, castNumber(base, value));
  else if (base === "CHAR") view.setUint8(at, castNumber(base, value));
  else view.setUint16(at, castNumber(base, value));
}

function writeProperties({ bytes, view }: MessageWriter, at: number, { base, form, size }: Layout, pv: Pv): void {
  if (base === "STRING") return;
  const { units = "", precision = 0, display = [0, 0], control = [0, 0], alarmLimits, choices = [] } = pv.properties;
  if (base === "ENUM") {
    view.setInt16(at + 4, Math.min(16, choices.length));
    return choices.slice(0, 16).forEach((choice, index) => writeText(bytes, at + 6 + 26 * index, 26, choice));
  }
  const floats = base === "DOUBLE" || base === "FLOAT";
  if (floats && (pv.field.base === "DOUBLE" || pv.field.base === "FLOAT")) view.setInt16(at + 4, precision);
  const unitsAt = at + (floats ? 8 : 4);
  writeText(bytes, unitsAt, 8, units);
  const alarms = (alarmLimits ?? [NaN, NaN, NaN, NaN]).map((limit) => floats ? limit : limit || 0);
  [display[1], display[0], ...alarms, ...form === CONTROL ? [control[1], control[0]] : []]
    .forEach((limit, index) => writeNumber(view, unitsAt + 8 + size * index, base, limit));
}

/** What a read or a monitor asks for. A count of 0 means as many as there are. */
export interface Wanted {
  readonly command: number;
  readonly type: number;
  readonly count: number;
  readonly p2: number;
}

/** Adds the reply to a read, or an event. `epoch` is virtual time 0 in whole seconds and nanoseconds since 1990. */
export function writeReading(
  out: MessageWriter,
  { command, type, count: asked, p2 }: Wanted,
  pv: Pv,
  reading: Reading,
  epoch: readonly [seconds: number, ns: number],
): void {
  const layout = LAYOUTS[type]!;
  const { base, form, size, offset } = layout;
  const value = type === CLASS_NAME ? pv.owner.type : reading.value;
  const single = typeof value === "number" && base !== "STRING";
  const elements = single ? undefined : type === CLASS_NAME ? [value as string] : elementsOf(value, pv.field, base);
  const count = asked || (elements ? Math.min(elements.length, pv.field.count ?? 1) : Number(single));
  if (size * count > MOST_REPLY_BYTES) return void out.add(command, type, 1, Code.TOO_LARGE, p2, offset + size);
  const failed = !single && !elements;
  // An event with no payload at all would read as the end of its subscription.
  const at = out.add(
    command,
    type,
    count,
    failed ? Code.GET_FAILED : Code.NORMAL,
    p2,
    offset + size * Math.max(1, count),
  );
  if (failed) return;

  const { view } = out;
  if (form !== PLAIN) {
    view.setInt16(at, reading.alarm.status);
    view.setInt16(at + 2, reading.alarm.severity);
  }
  if (form === TIME) {
    const ns = epoch[1] + reading.time;
    const seconds = Math.floor(ns / NS_PER_SECOND);
    view.setUint32(at + 4, epoch[0] + seconds);
    view.setUint32(at + 8, ns - seconds * NS_PER_SECOND);
  } else if (form >= GRAPHIC) writeProperties(out, at, layout, pv);
  else if (type === STSACK_STRING) {
    view.setUint16(at + 4, 1);
    view.setUint16(at + 6, reading.alarm.severity);
  }

  if (!elements) return writeNumber(view, at + offset, base, value as number);
  const held = Math.min(count, elements.length);
  if (base === "STRING") {
    const { properties, field } = pv;
    for (let index = 0; index < held; index++) {
      writeText(out.bytes, at + offset + 40 * index, 40, elementText(elements[index], field.base, properties));
    }
  } else if (ArrayBuffer.isView(elements)) {
    // A frame is converted whole, and then turned big-endian.
    new ARRAYS[base](out.bytes.buffer as ArrayBuffer, at + offset, held).set((elements as Pixels).subarray(0, held));
    if (size > 1) {
      Buffer.from(out.bytes.buffer, at + offset, size * held)
        [size === 2 ? "swap16" : size === 4 ? "swap32" : "swap64"]();
    }
  } else {
    for (let index = 0; index < held; index++) {
      writeNumber(view, at + offset + size * index, base, elements[index] as number);
    }
  }
}
