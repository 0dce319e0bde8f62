import { inflateSync } from "node:zlib";
import { sizeOfShape } from "../../../numeric/mod.ts";
import { swapped, transposed } from "../arrays.ts";
import { asType, type Datum, type Dtype, itemBytes, NdArray, numberIn, Scalar, textOf } from "../datum.ts";
import { picked } from "../fields.ts";
import type { FileOptions } from "../file_type.ts";
import { CELL, CHAR, CLASSES, COMPLEX, COMPRESSED, LOGICAL, OPAQUE, SPARSE, STORED, STRUCT, UTF8 } from "./codes.ts";

const MOST_UNPACKED = 2 ** 30;

type Element = readonly [type: number, bytes: Uint8Array];

function inflated(packed: Uint8Array, most: number): Uint8Array {
  try {
    return inflateSync(packed, { maxOutputLength: most });
  } catch (cause) {
    throw new Error("it is damaged, or unpacks to more than the limit of 1 GiB", { cause });
  }
}

/** `room` is how many bytes may still be unpacked. Only a file's variables can be packed, so their parts get none. */
function* elementsIn(bytes: Uint8Array, little: boolean, room = 0): Generator<Element> {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  for (let at = 0; at + 8 <= bytes.length;) {
    const tag = view.getUint32(at, little);
    // Up to four bytes share eight with their tag.
    const [type, start, size] = tag >> 16
      ? [tag & 0xffff, at + 4, tag >> 16]
      : [tag, at + 8, view.getUint32(at + 4, little)];
    if (start + size > bytes.length) throw new Error("it was cut short");
    const content = bytes.subarray(start, start + size);
    if (type === COMPRESSED) {
      const plain = inflated(content, room);
      room -= plain.length;
      yield* elementsIn(plain, little);
    } else yield [type, content];
    at = type === COMPRESSED ? start + size : at + Math.ceil((start - at + size) / 8) * 8;
  }
}

function arrayOf([type, content]: Element, little: boolean): NdArray {
  if (!STORED[type]) throw new Error("it is damaged");
  const width = itemBytes(STORED[type]);
  const { buffer } = little ? new Uint8Array(content) : swapped(content, width);
  return new NdArray(STORED[type], [content.length / width], "", width, buffer);
}

const numbersOf = (element: Element, little: boolean): number[] => arrayOf(element, little).flat().map(numberIn);

/** A variable, or a part of one, before its values are read. */
interface Matrix {
  readonly name: string;
  readonly flags: number;
  readonly shape: readonly number[];
  readonly parts: readonly Element[];
}

function matrixIn([, bytes]: Element, little: boolean): Matrix {
  if (bytes.length === 0) return { name: "", flags: CELL, shape: [0, 0], parts: [] };
  const [head, ...rest] = elementsIn(bytes, little);
  if (rest.length < 2) throw new Error("it is damaged");
  const [flags] = numbersOf(head, little);
  // An object, such as a string or a table, has no sizes.
  const shape = (flags & 0xff) === OPAQUE ? [] : numbersOf(rest.shift()!, little);
  // Each item takes a byte or more, but in a sparse matrix, which is refused for what it is.
  const isShort = (flags & 0xff) !== SPARSE && sizeOfShape(shape) > bytes.length;
  if (isShort || shape.some((size) => size < 0)) throw new Error("it is damaged");
  return { name: textOf(rest[0][1]), flags, shape, parts: rest.slice(1) };
}

function structsOf({ shape, parts: [width, names] }: Matrix, values: Datum[], little: boolean): Datum {
  const [length] = numbersOf(width, little);
  const keys = new NdArray("str", [names[1].length / length], "", length, new Uint8Array(names[1]).buffer).flat();
  const structs = Array.from(
    { length: sizeOfShape(shape) },
    (_, at) => new Map(keys.map((key, index) => [key as string, values[at * keys.length + index]])),
  );
  return structs.length === 1 ? structs[0] : structs;
}

function textsOf({ shape: [count], parts: [codes] }: Matrix, little: boolean): Datum {
  const letters = codes[0] === UTF8
    ? [...textOf(codes[1])]
    : numbersOf(codes, little).map((code) => String.fromCodePoint(code));
  const rows: string[] = Array(Math.min(count, letters.length)).fill("");
  letters.forEach((letter, at) => rows[at % count] += letter);
  return rows.length > 1 ? NdArray.of(rows) : rows[0] ?? "";
}

function numbersAs(dtype: Dtype, { flags, shape, parts }: Matrix, little: boolean): NdArray {
  let array = asType(arrayOf(parts[0], little), flags & LOGICAL ? "bool" : dtype) as NdArray;
  if (flags & COMPLEX) {
    const imaginary = numbersOf(parts[1], little);
    array = NdArray.of(array.flat().map((real, at) => new Scalar("complex128", numberIn(real), "", imaginary[at])));
  }
  if (array.size !== sizeOfShape(shape)) throw new Error("it is damaged");
  return transposed(array.with({ shape: shape.toReversed() }));
}

/** With `squeezes`, a dimension of one is left out, since MATLAB gives everything at least two. */
function valueOf(matrix: Matrix, little: boolean, squeezes: boolean, variable = matrix.name): Datum {
  const inner = (parts: readonly Element[]): Datum[] =>
    parts.map((part) => valueOf(matrixIn(part, little), little, squeezes, variable));
  const kind = matrix.flags & 0xff;
  if (kind === CELL) return inner(matrix.parts);
  if (kind === STRUCT) return structsOf(matrix, inner(matrix.parts.slice(2)), little);
  if (kind === CHAR) return textsOf(matrix, little);
  if (!CLASSES[kind]) {
    throw new Error(`"${variable}" holds a sparse matrix, an object or a function, which cannot be read`);
  }
  const array = numbersAs(CLASSES[kind], matrix, little);
  return squeezes ? array.with({ shape: array.size === 0 ? [0] : array.shape.filter((size) => size !== 1) }) : array;
}

export function readMat(bytes: Uint8Array, { variables, as_meant = false }: FileOptions): Map<string, Datum> {
  const order = textOf(bytes.subarray(126, 128));
  if (order !== "IM" && order !== "MI") throw new Error("it is not a MATLAB file of version 5 or later");
  const little = order === "IM";
  if (bytes[little ? 125 : 124] !== 1) {
    throw new Error("it is of version 7.3, which only a resource's loader hdf5 reads; or save it with -v7");
  }
  const matrices = Array.from(elementsIn(bytes.subarray(128), little, MOST_UNPACKED), (one) => matrixIn(one, little));
  // The one without a name holds the insides of objects.
  const names = picked(variables, matrices.map(({ name }) => name).filter(Boolean), "variable");
  const wanted = matrices.filter(({ name }) => names.includes(name));
  return new Map(wanted.map((matrix) => [matrix.name, valueOf(matrix, little, as_meant)]));
}
