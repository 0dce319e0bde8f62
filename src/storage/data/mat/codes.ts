import type { Dtype } from "../datum.ts";

/** How numbers are stored, by an element's type; and what they are, by a matrix's class. */
// deno-fmt-ignore
export const STORED: Readonly<Record<number, Dtype>> = {
  1: "int8", 2: "uint8", 3: "int16", 4: "uint16", 5: "int32", 6: "uint32", 7: "float32", 9: "float64", 12: "int64",
  13: "uint64", 16: "uint8", 17: "uint16", 18: "uint32",
};
// deno-fmt-ignore
export const CLASSES: Readonly<Record<number, Dtype>> = {
  6: "float64", 7: "float32", 8: "int8", 9: "uint8", 10: "int16", 11: "uint16", 12: "int32", 13: "uint32", 14: "int64",
  15: "uint64",
};
export const [CELL, STRUCT, CHAR, SPARSE, OPAQUE] = [1, 2, 4, 5, 17];
export const [MATRIX, COMPRESSED, UTF8] = [14, 15, 16];
export const [COMPLEX, LOGICAL] = [0x800, 0x200];
