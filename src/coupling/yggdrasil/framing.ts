/**
 * The one framing between beamtwin and its interface modules. A frame is a length and one value. A value is a tag and
 * its content. Numbers are little-endian, lengths take four bytes, and text is a length and UTF-8.
 */

import {
  bytesOf,
  type Datum,
  DTYPES,
  integer,
  isComplex,
  isInteger,
  itemBytes,
  type Message,
  NdArray,
  Scalar,
  textOf,
} from "../../storage/mod.ts";

/** SCALAR has a dtype's number, units and the item. ARRAY has those two, an item's width, the shape and the items. */
const [NULL, FALSE, TRUE, FLOAT, STR, BYTES, LIST, MAP, SCALAR, ARRAY, LABELLED] = Array(11).keys();
export const MOST_BYTES = 2 ** 31;
const MOST_DEPTH = 400;

/** A message with its fields' names or its form. It travels as those, with tabs between the names, and its value. */
export class Labelled {
  constructor(readonly message: Message) {}
}

export type Framed = Datum | Labelled | readonly Framed[];

export const framed = (message: Message): Framed =>
  message.names || message.form ? new Labelled(message) : message.value;
export const messageIn = (item: Framed): Message => item instanceof Labelled ? item.message : { value: item as Datum };

/** The name that DataView's methods have for each dtype's items. */
const ACCESSORS = DTYPES.map((dtype) => {
  if (isComplex(dtype)) return `Float${4 * itemBytes(dtype)}`;
  const name = dtype === "int" ? "int64" : dtype;
  return `${isInteger(dtype) && itemBytes(dtype) === 8 ? "Big" : ""}${name[0].toUpperCase()}${name.slice(1)}`;
}) as "Float64"[];

/** Units, names and keys come again with every row. */
const shortTexts = new Map<string, Uint8Array>();

class Writer {
  bytes = new Uint8Array(1024);
  view = new DataView(this.bytes.buffer);
  length = 4;

  value(item: Framed): void {
    if (typeof item === "number") {
      const at = this.#tagged(FLOAT, 8);
      this.view.setFloat64(at, item, true);
    } else if (Array.isArray(item)) {
      this.#count(item.length, this.#tagged(LIST, 4));
      for (const part of item) this.value(part);
    } else if (item instanceof Scalar) this.#scalar(item);
    else if (item instanceof Labelled) {
      this.#tagged(LABELLED, 0);
      this.#text(item.message.form ?? "");
      this.#text(item.message.names?.join("\t") ?? "");
      this.value(item.message.value);
    } else if (typeof item === "string" || item instanceof Uint8Array) {
      this.#tagged(typeof item === "string" ? STR : BYTES, 0);
      this.#text(item);
    } else if (item instanceof Map) {
      this.#count(item.size, this.#tagged(MAP, 4));
      for (const [key, part] of item) {
        this.#text(key);
        this.value(part);
      }
    } else if (item instanceof NdArray) {
      this.#typed(ARRAY, item);
      for (const count of [item.width, item.shape.length, ...item.shape]) this.#count(count);
      this.#text(item.bytes);
    } else this.#tagged(item === null ? NULL : item ? TRUE : FALSE, 0);
  }

  #scalar(item: Scalar): void {
    const accessor = ACCESSORS[this.#typed(SCALAR, item)];
    const width = itemBytes(item.dtype);
    const at = this.#room(width);
    this.view[`set${accessor}`](at, (accessor[0] === "B" ? BigInt(item.value) : Number(item.value)) as number, true);
    if (isComplex(item.dtype)) this.view[`set${accessor}`](at + width / 2, item.imaginary, true);
  }

  #typed(tag: number, { dtype, units }: Scalar | NdArray): number {
    const at = this.#tagged(tag, 1);
    const code = this.bytes[at] = DTYPES.indexOf(dtype);
    this.#text(units);
    return code;
  }

  #text(text: string | Uint8Array): void {
    const isShort = typeof text === "string" && text.length < 200;
    if (isShort && !shortTexts.has(text)) {
      if (shortTexts.size > 1000) shortTexts.clear();
      shortTexts.set(text, bytesOf(text));
    }
    const bytes = isShort ? shortTexts.get(text)! : bytesOf(text);
    this.#count(bytes.length);
    const at = this.#room(bytes.length);
    this.bytes.set(bytes, at);
  }

  #count(count: number, at = this.#room(4)): void {
    this.view.setUint32(at, count, true);
  }

  #tagged(tag: number, size: number): number {
    const at = this.#room(1 + size);
    this.bytes[at] = tag;
    return at + 1;
  }

  /** Gives where the room starts. It may replace `bytes` and `view`, so call it before using them. */
  #room(size: number): number {
    if ((this.length += size) > this.bytes.length) {
      this.bytes = new Uint8Array(this.bytes.buffer.transfer(2 * this.length));
      this.view = new DataView(this.bytes.buffer);
    }
    return this.length - size;
  }
}

export function writeFrame(item: Framed): Uint8Array {
  const writer = new Writer();
  writer.value(item);
  writer.view.setUint32(0, writer.length - 4, true);
  return writer.bytes.subarray(0, writer.length);
}

/** Takes bytes as they come, and gives whole frames. */
export class FrameReader {
  /** Until a peer has shown who it is, it gets little room. */
  most = MOST_BYTES;
  #bytes = new Uint8Array(1 << 16);
  #view = new DataView(this.#bytes.buffer);
  #at = 0;
  #frameEnd = 0;
  #filled = 0;

  /** Where to read into; then say how much came. */
  get room(): Uint8Array {
    const held = this.#bytes.subarray(this.#at, this.#filled);
    const wanted = held.length < 4 ? 0 : 4 + this.#view.getUint32(this.#at, true);
    if (wanted > this.most) throw new Error("a message is above the limit of 2 GiB");
    if (wanted > this.#bytes.length) this.#view = new DataView((this.#bytes = new Uint8Array(wanted)).buffer);
    if (held.buffer !== this.#bytes.buffer || this.#at > 0) this.#bytes.set(held);
    [this.#at, this.#filled] = [0, held.length];
    return this.#bytes.subarray(this.#filled);
  }

  fill(count: number): void {
    this.#filled += count;
  }

  /** Undefined until a whole frame has come. */
  next(): Framed | undefined {
    if (this.#filled - this.#at < 4) return undefined;
    this.#frameEnd = this.#at + 4 + this.#view.getUint32(this.#at, true);
    if (this.#frameEnd > this.#filled) return undefined;
    this.#at += 4;
    const value = this.#value(0);
    this.#at = this.#frameEnd;
    return value;
  }

  #value(depth: number): Framed {
    if (depth > MOST_DEPTH) throw new Error(`a message is nested more than ${MOST_DEPTH} deep`);
    const tag = this.#bytes[this.#take(1)];
    if (tag === FLOAT) return this.#view.getFloat64(this.#take(8), true);
    if (tag <= TRUE) return tag === NULL ? null : tag === TRUE;
    if (tag === STR) return this.#text();
    if (tag === BYTES) return this.#counted().slice();
    if (tag === LIST || tag === MAP) {
      const items: Framed[] = [];
      for (let left = this.#count(); left > 0; left--) {
        items.push(tag === LIST ? this.#value(depth + 1) : [this.#text(), this.#value(depth + 1)]);
      }
      return tag === LIST ? items : new Map(items as [string, Datum][]);
    }
    if (tag === LABELLED) {
      const [form, names, value] = [this.#text(), this.#text(), this.#value(depth + 1) as Datum];
      return new Labelled({
        value,
        names: names ? names.split("\t") : undefined,
        form: form as Message["form"] || undefined,
      });
    }
    const code = this.#bytes[this.#take(1)];
    const [dtype, units] = [DTYPES[code], this.#text()];
    if (tag > LABELLED || !dtype) throw new Error("a message is garbled");
    if (tag === ARRAY) {
      const [width, shape] = [this.#count(), [] as number[]];
      for (let left = this.#count(); left > 0; left--) shape.push(this.#count());
      return new NdArray(dtype, shape, units, width, this.#counted().slice().buffer);
    }
    const [getter, width] = [`get${ACCESSORS[code]}` as const, itemBytes(dtype)];
    const at = this.#take(width);
    const value = this.#view[getter](at, true);
    if (isInteger(dtype)) return integer(value, dtype, units);
    return new Scalar(dtype, value, units, isComplex(dtype) ? this.#view[getter](at + width / 2, true) : 0);
  }

  #text(): string {
    const bytes = this.#counted();
    return bytes.length === 0 ? "" : textOf(bytes);
  }

  #counted(): Uint8Array {
    return this.#bytes.subarray(this.#take(this.#count()), this.#at);
  }

  #count(): number {
    return this.#view.getUint32(this.#take(4), true);
  }

  #take(size: number): number {
    if ((this.#at += size) > this.#frameEnd) throw new Error("a message is garbled");
    return this.#at - size;
  }
}
