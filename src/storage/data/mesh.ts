/** A mesh is a mapping from each kind of element to a list of mappings of its properties. */

import { type Datum, describeDatum, integer, type Message, NdArray, numberIn } from "./datum.ts";
import { columnsOf } from "./fields.ts";
import type { FileOptions } from "./file_type.ts";

export type Element = Map<string, Datum>;
export type Mesh = Map<string, Datum[]>;

const PLURALS: Readonly<Record<string, string>> = {
  vertices: "vertex",
  faces: "face",
  edges: "edge",
  comments: "comment",
};
export const listOf = (datum: Datum): Datum[] =>
  datum instanceof NdArray ? datum.items() : Array.isArray(datum) ? datum : [];

export function add(mesh: Mesh, kind: string, element: Datum): void {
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
export function joinedMesh(messages: readonly Message[], { prune_duplicates = true }: FileOptions): Mesh {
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
    const mesh = message.value instanceof Map ? message.value : fromTable(message, prune_duplicates);
    for (const [name, elements] of mesh) {
      const kind = Object.hasOwn(PLURALS, name) ? PLURALS[name] : name;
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
