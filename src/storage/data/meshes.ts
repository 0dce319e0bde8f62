/** PLY and Wavefront OBJ. A mesh is a mapping from each kind of element to a list of mappings of its properties. */

import { digitsOf } from "../../spec/mod.ts";
import { LineError } from "../text/line_error.ts";
import { readWhole, textLines } from "../text/read_lines.ts";
import {
  type Datum,
  describeDatum,
  type Dtype,
  dtypeOf,
  integer,
  isInteger,
  itemBytes,
  type Message,
  NdArray,
  numberIn,
  Scalar,
  textOf,
} from "./datum.ts";
import { columnsOf } from "./fields.ts";
import { type FileOptions, type FileType } from "./file_type.ts";
import { jsonText } from "./json.ts";

type Element = Map<string, Datum>;
type Mesh = Map<string, Datum[]>;

const PLURALS: Readonly<Record<string, string>> = {
  vertices: "vertex",
  faces: "face",
  edges: "edge",
  comments: "comment",
};
const listOf = (datum: Datum): Datum[] => datum instanceof NdArray ? datum.items() : Array.isArray(datum) ? datum : [];

function add(mesh: Mesh, kind: string, element: Datum): void {
  if (!mesh.has(kind)) mesh.set(kind, []);
  mesh.get(kind)!.push(element);
}

/** A table with a face in each row, as x, y and z of each corner. */
function fromTable(message: Message, prune: boolean): Mesh {
  const columns = columnsOf(message);
  if (columns.length < 9 || columns.length % 3 > 0) throw new Error(`${describeDatum(message.value)} is not a mesh`);
  const mesh: Mesh = new Map([["vertex", []], ["face", []]]);
  const known = new Map<string, number>();
  for (let row = 0; row < columns[0].size; row++) {
    const corners = Array.from({ length: columns.length / 3 }, (_, corner) => {
      const place = [..."xyz"].map((axis, at) => [axis, numberIn(columns[3 * corner + at].at(row))] as const);
      if (!prune || !known.has(`${place}`)) known.set(`${place}`, mesh.get("vertex")!.push(new Map(place)) - 1);
      return integer(known.get(`${place}`)!);
    });
    add(mesh, "face", new Map([["vertex_index", corners]]));
  }
  return mesh;
}

/** The messages as one mesh, in which each one's indices still lead to its own vertices. */
function joined(messages: readonly Message[], { prune_duplicates = true }: FileOptions): Mesh {
  const all: Mesh = new Map();
  for (const message of messages) {
    const before = { vertex: 0, vt: 0, vn: 0 };
    for (const kind of ["vertex", "vt", "vn"] as const) before[kind] = all.get(kind)?.length ?? 0;
    const shifted = (key: string, item: Datum): Datum => {
      const by = /^vertex(\d|_ind)/.test(key)
        ? before.vertex
        : { texture_index: before.vt, normal_index: before.vn }[key];
      if (by === undefined || item === null) return item;
      return listOf(item).length > 0 ? listOf(item).map((one) => shifted(key, one)) : integer(numberIn(item) + by);
    };
    for (
      const [name, elements] of message.value instanceof Map ? message.value : fromTable(message, prune_duplicates)
    ) {
      const kind = PLURALS[name] ?? name;
      if (kind === "comment" && all.has(kind)) continue;
      for (const element of listOf(elements)) {
        add(
          all,
          kind,
          element instanceof Map ? new Map(element.entries().map(([k, v]) => [k, shifted(k, v)])) : element,
        );
      }
    }
  }
  return all;
}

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
    const mesh = joined(messages, options);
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

const OBJ_KINDS: Readonly<Record<string, string>> = { v: "vertex", f: "face", l: "edge" };
const OBJ_NUMBERS: Readonly<Record<string, string>> = { v: "xyzw", vn: "ijk", vt: "uvw", vp: "uvw" };
const OBJ_INDICES = [["vertex_index", "vertex"], ["texture_index", "vt"], ["normal_index", "vn"]];

function objElement(word: string, rest: string[], mesh: Mesh, line: number): Element {
  if (Object.hasOwn(OBJ_NUMBERS, word)) {
    if (rest.some((cell) => Number.isNaN(Number(cell)))) throw new LineError(line, `"${word}" takes numbers`);
    const names = word === "v" && rest.length > 4 ? ["x", "y", "z", "red", "green", "blue", "w"] : OBJ_NUMBERS[word];
    return new Map(rest.slice(0, names.length).map((cell, at) => [names[at], Number(cell)]));
  }
  if (!["f", "l", "p"].includes(word)) return new Map([["value", rest.join(" ")]]);
  const corners = rest.map((corner) => corner.split("/"));
  const given = OBJ_INDICES.slice(0, Math.max(1, ...corners.map(({ length }) => length)));
  return new Map(given.map(([key, kind], at) => [
    key,
    corners.map(({ [at]: cell }) => {
      if (!cell) return null;
      if (!/^-?[1-9]\d*$/.test(cell)) throw new LineError(line, `"${cell}" is not an index`);
      return integer(Number(cell) + (cell[0] === "-" ? mesh.get(kind)?.length ?? 0 : -1));
    }),
  ]));
}

function objLine(kind: string, element: Datum): string {
  if (!(element instanceof Map)) return `# ${element}`;
  const word = Object.keys(OBJ_KINDS).find((word) => OBJ_KINDS[word] === kind) ?? kind;
  const lists = OBJ_INDICES.filter(([key]) => element.has(key)).map(([key]) => listOf(element.get(key)!));
  const cells =
    lists[0]?.map((_, at) => lists.map((list) => list[at] === null ? "" : numberIn(list[at]) + 1).join("/")) ??
      Array.from(element.values(), (item) => typeof item === "string" ? item : jsonText(item));
  return [word, ...cells].join(" ").trimEnd();
}

export const obj: FileType = {
  *read(path, { newline }) {
    const mesh: Mesh = new Map();
    // Groups and materials hold for the faces after them, so the order of the kinds is kept beside the elements.
    const order: string[] = [];
    for (const [index, line] of [...textLines(path, { newline })].entries()) {
      const [word, ...rest] = line!.replace(/^\s*#/, "# ").replace(/(?<=.)#.*/, "").trim().split(/\s+/);
      if (word === "") continue;
      const kind = word === "#" ? "comment" : Object.hasOwn(OBJ_KINDS, word) ? OBJ_KINDS[word] : word;
      add(mesh, kind, word === "#" ? rest.join(" ") : objElement(word, rest, mesh, index + 1));
      order.push(kind);
    }
    const runs = order.filter((kind, at) => kind !== order[at - 1]);
    yield { value: runs.length > mesh.size ? mesh.set("order", order) : mesh, form: "obj" };
  },
  whole(messages, options) {
    const mesh = joined(messages, options);
    const order = (mesh.get("order") ?? []) as string[];
    mesh.delete("order");
    const left = new Map(mesh.entries().map(([kind, elements]) => [kind, elements.values()]));
    const lines = order.flatMap((kind) => left.get(kind)?.take(1).map((one) => objLine(kind, one)).toArray() ?? []);
    for (const [kind, elements] of left) for (const element of elements) lines.push(objLine(kind, element));
    return lines.join(options.newline ?? "\n");
  },
};
