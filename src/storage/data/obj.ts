/** Wavefront OBJ meshes. */

import { LineError, textLines } from "../text/mod.ts";
import { type Datum, integer, numberIn } from "./datum.ts";
import type { FileType } from "./file_type.ts";
import { jsonText } from "./json.ts";
import { add, type Element, joinedMesh, listOf, type Mesh } from "./mesh.ts";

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
    const mesh = joinedMesh(messages, options);
    const order = (mesh.get("order") ?? []) as string[];
    mesh.delete("order");
    const left = new Map(mesh.entries().map(([kind, elements]) => [kind, elements.values()]));
    const lines = order.flatMap((kind) => left.get(kind)?.take(1).map((one) => objLine(kind, one)).toArray() ?? []);
    for (const [kind, elements] of left) for (const element of elements) lines.push(objLine(kind, element));
    return lines.join(options.newline ?? "\n");
  },
};
