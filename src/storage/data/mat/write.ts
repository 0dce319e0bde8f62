import { Buffer } from "node:buffer";
import { asArray, transposed } from "../arrays.ts";
import { bytesOf, type Datum, type Dtype, dtypeOf, isComplex, isText, isTextType, NdArray, textOf } from "../datum.ts";
import { CELL, CHAR, CLASSES, COMPLEX, LOGICAL, MATRIX, STORED, STRUCT, UTF8 } from "./codes.ts";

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

export function writeMat(variables: Map<string, Datum>): Uint8Array {
  return Buffer.concat([
    bytesOf(`${"MATLAB 5.0 MAT-file, written by beamtwin".padEnd(116)}${"\0".repeat(8)}\0\x01IM`),
    ...Array.from(variables, ([name, datum]) => writeMatrix(name, datum)),
  ]);
}
