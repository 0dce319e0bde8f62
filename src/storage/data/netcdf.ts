/** netCDF's classic and 64-bit offset formats. The file is one message: a mapping from names to arrays. */

import { Buffer } from "node:buffer";
import { NetCDFReader } from "npm:netcdfjs@4.0.0";
import { sizeOfShape } from "../../numeric/mod.ts";
import { readWhole } from "../text/mod.ts";
import { asArray, swapped, transposed } from "./arrays.ts";
import { asType, bytesOf, type Datum, type Dtype, isTextType, itemBytes, NdArray, numberIn, toDatum } from "./datum.ts";
import { picked } from "./fields.ts";
import type { FileType } from "./file_type.ts";
import { mergedFields } from "./joined.ts";

/** In the order of the format's codes, from 1. */
const TYPES = {
  byte: "int8",
  char: "bytes",
  short: "int16",
  int: "int32",
  float: "float32",
  double: "float64",
} as const;
const CODES: readonly Dtype[] = Object.values(TYPES);
const [DIMENSIONS, VARIABLES, ATTRIBUTES] = [10, 11, 12];

const word = (value: number): Uint8Array => swapped(new Uint8Array(Uint32Array.of(value).buffer), 4);
const padded = (bytes: Uint8Array): Uint8Array => Buffer.concat([bytes, new Uint8Array(-bytes.length & 3)]);
const counted = (text: string): Uint8Array[] => [word(bytesOf(text).length), padded(bytesOf(text))];
const listed = (
  tag: number,
  items: Uint8Array[][],
): Uint8Array[] => [word(items.length && tag), word(items.length), ...items.flat()];

/** In a type that the format has. Text gets a first dimension for its letters, as yggdrasil writes it. */
function storable(datum: Datum): NdArray {
  const array = asArray(datum);
  if (isTextType(array.dtype)) {
    return transposed(new NdArray("bytes", [...array.shape, array.width], "", 1, array.bytes.slice().buffer));
  }
  if (CODES.includes(array.dtype)) return array;
  if (array.dtype.startsWith("complex")) throw new Error("netCDF has no complex numbers");
  return asType(
    array,
    array.flat().every((item) => Math.abs(numberIn(item)) < 2 ** 31) ? "int32" : "float64",
  ) as NdArray;
}

function headerOf(bytes: Uint8Array): NetCDFReader {
  try {
    return new NetCDFReader(bytes);
  } catch (cause) {
    throw new Error("it is not in netCDF's classic or 64-bit offset format, or is cut short", { cause });
  }
}

/** netCDF's convention has the letters along the last dimension, and yggdrasil along the first. */
function texts(letters: NdArray, alongLast: boolean): NdArray {
  if (letters.shape.length === 0) return letters;
  const { shape, bytes } = alongLast ? letters : transposed(letters);
  return new NdArray("bytes", shape.slice(0, -1), "", shape.at(-1), bytes.slice().buffer);
}

/** By the CF conventions: scaled, and with NaN where a value is missing. */
function unpacked(array: NdArray, attributes: ReadonlyMap<string, unknown>): NdArray {
  const [scale = 1, offset = 0] = ["scale_factor", "add_offset"].map((key) =>
    [attributes.get(key)].flat()[0] as number
  );
  const missing = [attributes.get("_FillValue"), attributes.get("missing_value")].flat();
  const values = Float64Array.from(
    array.data as Float64Array,
    (value) => missing.includes(value) ? NaN : value * scale + offset,
  );
  return new NdArray("float64", array.shape, array.units, undefined, values.buffer);
}

export const netcdf: FileType = {
  *read(path, { variables: wanted, read_attributes, as_meant = false }) {
    const bytes = readWhole(path);
    if (bytes[1] === 0x48) {
      throw new Error("it is netCDF-4, which only a resource's loader hdf5 reads; or save it as NETCDF3");
    }
    const { variables, dimensions, recordDimension, globalAttributes } = headerOf(bytes);
    const names = picked(wanted, variables.map(({ name }) => name), "variable");
    const isAxis = ({ name }: { name: string }): number =>
      Number(as_meant && dimensions.some((one) => one.name === name));
    const value = new Map<string, Datum>();
    for (const variable of variables.toSorted((a, b) => isAxis(b) - isAxis(a))) {
      const { name, type, record, offset, dimensions: ids } = variable;
      if (!names.includes(name)) continue;
      const dtype = TYPES[type as keyof typeof TYPES];
      const shape = ids.map((id, axis) => record && axis === 0 ? recordDimension.length : dimensions[id].size);
      const size = sizeOfShape(shape.slice(record ? 1 : 0)) * itemBytes(dtype);
      // The records of a lone variable are not padded.
      const step = variables.filter(({ record }) => record).length > 1 ? recordDimension.recordStep! : size;
      const count = record ? shape[0] : 1;
      if (count > 0 && offset + (count - 1) * step + size > bytes.length) throw new Error(`it ends within "${name}"`);
      const parts = Array.from(
        { length: count },
        (_, at) => bytes.subarray(offset + at * step, offset + at * step + size),
      );
      const attributes = new Map(
        (variable.attributes as typeof globalAttributes).map(({ name, value }) => [name, value]),
      );
      const units = attributes.get("units") ?? "";
      const { buffer } = swapped(Buffer.concat(parts), itemBytes(dtype));
      const array = new NdArray(dtype, shape, dtype === "bytes" ? "" : `${units}`, undefined, buffer);
      const whole = dtype === "bytes" ? texts(array, as_meant) : as_meant ? unpacked(array, attributes) : array;
      value.set(name, whole.shape.length > 0 ? whole : whole.at(0));
    }
    for (const { name, value: item } of read_attributes ? globalAttributes : []) value.set(name, toDatum(item));
    yield { value };
  },
  whole(messages, { version = 1 }) {
    const arrays = Array.from(mergedFields(messages), ([name, datum]) => ({ name, array: storable(datum) }));
    const axes = arrays.flatMap(({ name, array }) => array.shape.map((size, axis) => ({ name, axis, size })));
    if (axes.some(({ size }) => size === 0)) throw new Error("netCDF has no empty arrays");
    const data = arrays.map(({ array }) => padded(swapped(array.bytes, array.width)));
    const header = (start: number): Uint8Array =>
      Buffer.concat([
        Uint8Array.of(...bytesOf("CDF"), version),
        word(0),
        ...listed(DIMENSIONS, axes.map(({ name, axis, size }) => [...counted(`${name}${axis || ""}`), word(size)])),
        ...listed(ATTRIBUTES, []),
        ...listed(
          VARIABLES,
          arrays.map(({ name, array: { shape, units, dtype } }, index) => [
            ...counted(name),
            word(shape.length),
            ...axes.flatMap((axis, id) => axis.name === name ? [word(id)] : []),
            ...listed(ATTRIBUTES, units ? [[...counted("units"), word(2), ...counted(units)]] : []),
            word(CODES.indexOf(dtype) + 1),
            word(data[index].length),
            ...version === 2 ? [word(0)] : [],
            word(data.slice(0, index).reduce((sum, { length }) => sum + length, start)),
          ]),
        ),
      ]);
    return Buffer.concat([header(header(0).length), ...data]);
  },
};
