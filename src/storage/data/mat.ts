/** MATLAB's level 5 files, as versions 5 to 7 save them. The file is one message: a mapping of its variables. */

import { Buffer } from "node:buffer";
import { inflateSync } from "node:zlib";
import { readWhole } from "../text/read_lines.ts";
import { asArray, swapped, transposed } from "./arrays.ts";
import {
  asType,
  bytesOf,
  type Datum,
  type Dtype,
  dtypeOf,
  isComplex,
  isText,
  isTextType,
  itemBytes,
  NdArray,
  numberIn,
  Scalar,
  textOf,
} from "./datum.ts";
import type { FileType } from "./file_type.ts";
import { mergedFields } from "./joined.ts";

/** How numbers are stored, by an element's type; and what they are, by a matrix's class. */
// deno-fmt-ignore
const STORED: Readonly<Record<number, Dtype>> = {
  1: "int8", 2: "uint8", 3: "int16", 4: "uint16", 5: "int32", 6: "uint32", 7: "float32", 9: "float64", 12: "int64",
  13: "uint64", 16: "uint8", 17: "uint16", 18: "uint32",
};
// deno-fmt-ignore
const CLASSES: Readonly<Record<number, Dtype>> = {
  6: "float64", 7: "float32", 8: "int8", 9: "uint8", 10: "int16", 11: "uint16", 12: "int32", 13: "uint32", 14: "int64",
  15: "uint64",
};
const [CELL, STRUCT, CHAR] = [1, 2, 4];
const [MATRIX, COMPRESSED, UTF8] = [14, 15, 16];
const [COMPLEX, LOGICAL] = [0x800, 0x200];

type Element = readonly [type: number, bytes: Uint8Array];

function* elementsIn(bytes: Uint8Array, little: boolean): Generator<Element> {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  for (let at = 0; at + 8 <= bytes.length;) {
    const tag = view.getUint32(at, little);
    // Up to four bytes share eight with their tag.
    const [type, start, size] = tag >> 16
      ? [tag & 0xffff, at + 4, tag >> 16]
      : [tag, at + 8, view.getUint32(at + 4, little)];
    if (start + size > bytes.length) throw new Error("it was cut short");
    const content = bytes.subarray(start, start + size);
    if (type === COMPRESSED) yield* elementsIn(inflateSync(content, { maxOutputLength: 2 ** 30 }), little);
    else yield [type, content];
    at = type === COMPRESSED ? start + size : at + Math.ceil((start - at + size) / 8) * 8;
  }
}

function readMatrix(bytes: Uint8Array, little: boolean): [name: string, value: Datum] {
  if (bytes.length === 0) return ["", []];
  const arrayOf = ([type, content]: Element): NdArray => {
    const width = itemBytes(STORED[type]);
    return new NdArray(STORED[type], [content.length / width], "", width, swapped(content, little ? 1 : width).buffer);
  };
  const numbers = (element: Element): number[] => arrayOf(element).flat().map(numberIn);
  const [head, sizes, label, ...parts] = elementsIn(bytes, little);
  const [[flags], shape, name] = [numbers(head), numbers(sizes), textOf(label[1])];
  const inner = (elements: Element[]): Datum[] => elements.map(([, content]) => readMatrix(content, little)[1]);
  const kind = flags & 0xff;
  if (kind === CELL) return [name, inner(parts)];
  if (kind === STRUCT) {
    const [[width], all] = [numbers(parts[0]), parts[1][1]];
    const keys = new NdArray("str", [all.length / width], "", width, Uint8Array.from(all).buffer).flat() as string[];
    const values = inner(parts.slice(2));
    const count = shape.reduce((product, size) => product * size);
    const structs = Array.from(
      { length: count },
      (_, at) => new Map(keys.map((key, k) => [key, values[at * keys.length + k]])),
    );
    return [name, count === 1 ? structs[0] : structs];
  }
  if (kind === CHAR) {
    const letters = parts[0][0] === UTF8
      ? [...textOf(parts[0][1])]
      : numbers(parts[0]).map((code) => String.fromCodePoint(code));
    const rows = Array.from(
      { length: shape[0] },
      (_, row) => letters.filter((_, at) => at % shape[0] === row).join(""),
    );
    return [name, rows.length > 1 ? NdArray.of(rows) : rows[0] ?? ""];
  }
  if (!CLASSES[kind]) throw new Error(`"${name}" is a sparse matrix, an object or a function, which cannot be read`);
  let array = asType(arrayOf(parts[0]), flags & LOGICAL ? "bool" : CLASSES[kind]) as NdArray;
  if (flags & COMPLEX) {
    const imaginary = numbers(parts[1]);
    array = NdArray.of(array.flat().map((real, at) => new Scalar("complex128", numberIn(real), "", imaginary[at])));
  }
  return [name, transposed(array.with({ shape: shape.toReversed() }))];
}

function element(type: number, bytes: Uint8Array): Uint8Array {
  return Buffer.concat([
    new Uint8Array(Uint32Array.of(type, bytes.length).buffer),
    bytes,
    new Uint8Array(-bytes.length & 7),
  ]);
}

const codeOf = (table: typeof STORED, dtype: Dtype): number =>
  Number(Object.keys(table).find((code) => table[+code] === dtype));
const words = (type: number, values: readonly number[]): Uint8Array =>
  element(type, new Uint8Array(Int32Array.from(values).buffer));

function writeMatrix(name: string, datum: Datum): Uint8Array {
  const matrix = (flags: number, shape: readonly number[], parts: Uint8Array[]): Uint8Array =>
    element(MATRIX, Buffer.concat([words(6, [flags, 0]), words(5, shape), element(1, bytesOf(name)), ...parts]));
  if (isText(datum)) return matrix(CHAR, [1, [...textOf(datum)].length], [element(UTF8, bytesOf(datum))]);
  if (datum instanceof Map) {
    const keys = NdArray.of([...datum.keys()], "str", 64);
    const fields = Array.from(datum.values(), (item) => writeMatrix("", item));
    return matrix(STRUCT, [1, 1], [words(5, [keys.width]), element(1, keys.bytes), ...fields]);
  }
  const items = datum instanceof NdArray && isTextType(datum.dtype) ? datum.flat() : datum ?? [];
  const isNumber = (item: Datum): boolean => !(item instanceof NdArray) && !isTextType(dtypeOf(item) ?? "str");
  if (Array.isArray(items) && !items.every(isNumber)) {
    return matrix(CELL, [1, items.length], items.map((item) => writeMatrix("", item)));
  }
  const array = asArray(items);
  const shape = array.shape.length < 2 ? [1, array.size] : array.shape;
  const turned = transposed(array);
  if (isComplex(array.dtype)) {
    const side = (at: number): Uint8Array =>
      NdArray.of([...turned.data].filter((_, k) => k % 2 === at).map(Number)).bytes;
    return matrix(6 | COMPLEX, shape, [element(9, side(0)), element(9, side(1))]);
  }
  const dtype = array.dtype === "bool" ? "uint8" : array.dtype;
  const flags = codeOf(CLASSES, dtype) | (array.dtype === "bool" ? LOGICAL : 0);
  return matrix(flags, shape, [element(codeOf(STORED, dtype), turned.bytes)]);
}

export const mat: FileType = {
  *read(path) {
    const bytes = readWhole(path);
    const order = textOf(bytes.subarray(126, 128));
    if (order !== "IM" && order !== "MI") throw new Error("it is not a MATLAB file of version 5 or later");
    if (bytes[order === "IM" ? 125 : 124] !== 1) throw new Error("it is of version 7.3; save it with -v7");
    const elements = elementsIn(bytes.subarray(128), order === "IM");
    yield { value: new Map(elements.map(([, content]) => readMatrix(content, order === "IM"))) };
  },
  whole: (messages) =>
    Buffer.concat([
      bytesOf(`${"MATLAB 5.0 MAT-file, written by beamtwin".padEnd(116)}${"\0".repeat(8)}\0\x01IM`),
      ...Array.from(mergedFields(messages), ([name, datum]) => writeMatrix(name, datum)),
    ]),
};
