import { core } from "./core.ts";

export const DATA_TYPES = ["uint8", "int8", "uint16", "int16", "uint32", "int32", "float32", "float64"] as const;
export type DataType = typeof DATA_TYPES[number];

export type Pixels =
  | Uint8Array
  | Int8Array
  | Uint16Array
  | Int16Array
  | Uint32Array
  | Int32Array
  | Float32Array
  | Float64Array;

interface PixelFormat {
  code: core.PixelType;
  array: { new (length: number): Pixels; new (buffer: ArrayBufferLike): Pixels; BYTES_PER_ELEMENT: number };
}

const FORMATS = new Map<DataType, PixelFormat>([
  ["uint8", { code: core.PixelType.Uint8, array: Uint8Array }],
  ["int8", { code: core.PixelType.Int8, array: Int8Array }],
  ["uint16", { code: core.PixelType.Uint16, array: Uint16Array }],
  ["int16", { code: core.PixelType.Int16, array: Int16Array }],
  ["uint32", { code: core.PixelType.Uint32, array: Uint32Array }],
  ["int32", { code: core.PixelType.Int32, array: Int32Array }],
  ["float32", { code: core.PixelType.Float32, array: Float32Array }],
  ["float64", { code: core.PixelType.Float64, array: Float64Array }],
]);

export function pixelFormat(dtype: DataType): PixelFormat {
  const format = FORMATS.get(dtype);
  if (!format) throw new RangeError(`no data type is called "${dtype}"; the types: ${DATA_TYPES.join(", ")}`);
  return format;
}

/** One value as a pixel of that type would hold it: integer types truncate, then saturate, and NaN reads 0. */
export function castValue(dtype: DataType, value: number): number {
  // Adding 0 turns the -0 that truncation can leave into 0.
  return core.cast_value(pixelFormat(dtype).code, value) + 0;
}

export function bytesPerPixel(dtype: DataType): number {
  return pixelFormat(dtype).array.BYTES_PER_ELEMENT;
}

/** How many values an array of that shape holds. */
export function sizeOfShape(shape: readonly number[]): number {
  return shape.reduce((product, size) => product * size, 1);
}

/** The same memory, not a copy. */
export function asBytes({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array {
  return new Uint8Array(buffer, byteOffset, byteLength);
}

export function allocatePixels(dtype: DataType, length: number): Pixels {
  return new (pixelFormat(dtype).array)(length);
}

/** Zeroed pixels in a SharedArrayBuffer of their own, as a `FramePool` needs. */
export function allocateSharedPixels(dtype: DataType, length: number): Pixels {
  const { array } = pixelFormat(dtype);
  return new array(new SharedArrayBuffer(length * array.BYTES_PER_ELEMENT));
}

/** The bytes of `pixels`, which must be `length` values of type `dtype`. */
export function pixelBytes(pixels: Pixels, dtype: DataType, length: number): Uint8Array {
  if (pixels.length !== length || pixels.constructor !== pixelFormat(dtype).array) {
    throw new RangeError(
      `the frame is ${length} ${dtype} pixels, not ${pixels.constructor.name}(${pixels.length})`,
    );
  }
  return asBytes(pixels);
}
