import { type Datum, describeDatum, dtypeOf, NdArray } from "./datum.ts";

/** A copy with each item's bytes reversed. */
export function swapped(bytes: Uint8Array, width: number): Uint8Array<ArrayBuffer> {
  const turned = new Uint8Array(bytes.length);
  for (let item = 0; item < bytes.length; item += width) {
    for (let byte = 0; byte < width; byte++) turned[item + byte] = bytes[item + width - 1 - byte];
  }
  return turned;
}

/** A value, a list or lists of lists as one array. A single value has no dimensions. */
export function asArray(datum: Datum): NdArray {
  if (datum instanceof NdArray) return datum;
  if (dtypeOf(datum)) return NdArray.of([datum]).with({ shape: [] });
  if (!Array.isArray(datum)) throw new Error(`${describeDatum(datum)} is not an array`);
  const parts = datum.map(asArray);
  const inner = parts[0]?.shape ?? [];
  if (parts.some(({ shape }) => `${shape}` !== `${inner}`)) throw new Error("the lists of an array differ in length");
  return NdArray.of(parts.flatMap((part) => part.flat())).with({ shape: [parts.length, ...inner] });
}

/** With its dimensions in reverse order, which turns C's layout into Fortran's and back. */
export function transposed(array: NdArray): NdArray {
  const { shape, width, bytes, size } = array;
  const turned = new NdArray(array.dtype, shape.toReversed(), array.units, width);
  const target = turned.bytes;
  for (let from = 0; from < size; from++) {
    let to = 0;
    for (let axis = shape.length - 1, rest = from; axis >= 0; rest = Math.floor(rest / shape[axis--])) {
      to = to * shape[axis] + rest % shape[axis];
    }
    for (let byte = 0; byte < width; byte++) target[to * width + byte] = bytes[from * width + byte];
  }
  return turned;
}
