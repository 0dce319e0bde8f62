/** PLY meshes, read as text or binary and written as text. */

import { digitsOf } from "../../spec/mod.ts";
import { LineError, readWhole } from "../text/mod.ts";
import { type Datum, type Dtype, dtypeOf, isInteger, itemBytes, NdArray, numberIn, Scalar, textOf } from "./datum.ts";
import type { FileType } from "./file_type.ts";
import { jsonText } from "./json.ts";
import { add, type Element, joinedMesh, listOf, type Mesh } from "./mesh.ts";

// deno-fmt-ignore
const PLY_TYPES: Readonly<Record<string, Dtype>> = {
  char: "int8", uchar: "uint8", short: "int16", ushort: "uint16", int: "int32", uint: "uint32", float: "float32",
  double: "float64",
};

function plyValues(body: Uint8Array, format: string): (dtype: Dtype) => Datum {
  const words = format === "ascii" ? textOf(body).match(/\S+/g) ?? [] : undefined;
  const view = new DataView(body.buffer, body.byteOffset, body.length);
  let at = 0;
  return (dtype) => {
    const [start, getter] = [at, `get${dtype[0].toUpperCase()}${dtype.slice(1)}` as "getInt16"];
    at += words ? 1 : itemBytes(dtype);
    if (at > (words ?? body).length) throw new Error("it ends before its last element");
    const value = words ? Number(words[start]) : view[getter](start, format.includes("little"));
    if (words && Number.isNaN(value) && !/nan/i.test(words[start])) {
      throw new Error(`"${words[start]}" is not a number`);
    }
    return dtype === "float64" ? value : new Scalar(dtype, value);
  };
}

function plyType(items: Datum[]): string {
  const types = new Set(items.map(dtypeOf));
  const exact = Object.keys(PLY_TYPES).find((name) => types.size === 1 && types.has(PLY_TYPES[name]));
  if (exact && exact !== "double") return exact;
  if ([...types].every((dtype) => isInteger(dtype ?? "str"))) return "int";
  return items.every((item) => Math.fround(numberIn(item)) === numberIn(item)) ? "float" : "double";
}

function plyCell(item: Datum): string {
  const value = Number(jsonText(item));
  return Number.isInteger(value) && Math.abs(value) < 1e21
    ? `${value < 0 ? "-" : ""}${digitsOf(Math.abs(value), "d")}`
    : `${value}`;
}

export const ply: FileType = {
  *read(path) {
    const bytes = readWhole(path);
    const header = /^[^]*?end_header[ \t]*(\r\n|\r|\n)/.exec(
      new TextDecoder("latin1").decode(bytes.subarray(0, 1 << 16)),
    );
    if (!header || !/^\W*ply/.test(header[0].replace("ï»¿", ""))) throw new Error("it is not a PLY file");
    const next = plyValues(bytes.subarray(header[0].length), /format\s+(\w+)/.exec(header[0])?.[1] ?? "ascii");
    const mesh: Mesh = new Map();
    const kinds: { kind: string; count: number; properties: [string, Dtype[]][] }[] = [];
    for (const [index, line] of header[0].split(/\r\n|\r|\n/).entries()) {
      const [word, ...rest] = line.trim().split(/\s+/);
      if (word === "comment") add(mesh, word, rest.join(" "));
      if (word === "element") kinds.push({ kind: rest[0], count: Number(rest[1]), properties: [] });
      if (word !== "property") continue;
      const types = rest.slice(rest[0] === "list" ? 1 : 0, -1).map((name) => PLY_TYPES[name] ?? name);
      if (kinds.length === 0 || !types.every((type) => Object.values(PLY_TYPES).includes(type))) {
        throw new LineError(index + 1, "this property has no element, or no known type");
      }
      kinds.at(-1)!.properties.push([rest.at(-1)!, types]);
    }
    for (const { kind, count, properties } of kinds) {
      for (let index = 0; index < count && properties.length > 0; index++) {
        const read = ([first, item]: Dtype[]): Datum =>
          item ? Array.from({ length: numberIn(next(first)) }, () => next(item)) : next(first);
        add(mesh, kind, new Map(properties.map(([name, types]) => [name, read(types)])));
      }
    }
    yield { value: mesh, form: "ply" };
  },
  whole(messages, options) {
    const mesh = joinedMesh(messages, options);
    const header = ["ply", "format ascii 1.0", ...mesh.get("comment")?.map((text) => `comment ${text}`) ?? []];
    const rows: string[] = [];
    for (const [kind, elements] of mesh as Map<string, Element[]>) {
      if (kind === "comment") continue;
      header.push(`element ${kind} ${elements.length}`);
      for (const [name, first] of elements[0]) {
        const items = elements.map((element) => element.get(name) ?? null);
        const isList = Array.isArray(first) || first instanceof NdArray;
        const count = items.some((item) => listOf(item).length > 255) ? "int" : "uchar";
        header.push(`property ${isList ? `list ${count} ${plyType(items.flatMap(listOf))}` : plyType(items)} ${name}`);
      }
      for (const element of elements) {
        const items = Array.from(elements[0].keys(), (name) => element.get(name)!);
        const cells = items.flatMap((item) =>
          listOf(item).length > 0 ? [listOf(item).length, ...listOf(item)] : [item]
        );
        rows.push(cells.map(plyCell).join(" "));
      }
    }
    return [...header, "end_header", ...rows, ""].join(options.newline ?? "\n");
  },
};
