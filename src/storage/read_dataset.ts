import { listNames, type TableColumn, tableOf } from "../spec/mod.ts";
import { causeOf, type H5, hdf5, loadHdf5 } from "./hdf5.ts";
import { locate, type Location, openToRead } from "./locate.ts";
import { checkReadable } from "./stack.ts";
import { withZlib } from "./with_zlib.ts";

const entity = ({ file, path }: Location): H5.Group => new (hdf5().Group)(openToRead(file), path);
const attribute = (at: Location, name: string): unknown => entity(at).attrs[name]?.json_value;
const isGroup = ({ file, path }: Location): boolean =>
  hdf5().Module.get_type(openToRead(file), path) === hdf5().Module.H5G_GROUP;
const member = ({ file, path }: Location, name: string): Location => locate({ file, path: `${path}/${name}` });

/** NaN is how arrays say that a cell is empty. */
const withGaps = (value: unknown): unknown =>
  Array.isArray(value) ? value.map(withGaps) : Number.isNaN(value) ? null : value;

async function valuesOf(found: Location, most: number): Promise<unknown> {
  const { total_size, compound_type, shape } = await checkReadable(found);
  if (total_size > most) throw new Error(`${found.path} in ${found.file} is above the limit of ${most} values`);
  const values = withGaps(withZlib(() => new (hdf5().Dataset)(openToRead(found.file), found.path).to_array()) ?? null);
  if (!compound_type || shape?.length !== 1) return values;
  const rows = values as unknown[][];
  return tableOf(compound_type.members.map(({ name }, at) => ({ name, values: rows.map((row) => row[at]) })));
}

/** Its lists of the commonest length, with NeXus's axes and signal first. */
async function groupAsTable(group: Location, most: number): Promise<unknown> {
  const members = entity(group).keys();
  const first = [attribute(group, "axes"), attribute(group, "signal")].flat() as string[];
  const lists: { name: string; found: Location; length: number }[] = [];
  for (const name of new Set([...first.filter((name) => members.includes(name)), ...members])) {
    const found = member(group, name);
    const shape = isGroup(found) ? [] : hdf5().Module.get_dataset_metadata(openToRead(found.file), found.path).shape;
    if (shape?.length === 1) lists.push({ name, found, length: shape[0] });
  }
  const [even] = [...Map.groupBy(lists, ({ length }) => length).values()].sort((a, b) => b.length - a.length);
  if (!even) throw new Error(`${group.path} in ${group.file} is a group with no list; it holds ${listNames(members)}`);
  const columns: TableColumn[] = [];
  for (const { name, found } of even) {
    const values = await valuesOf(found, Math.floor(most / even.length)) as unknown[];
    columns.push({ name, units: attribute(found, "units") as string | undefined, values });
  }
  return tableOf(columns);
}

/** Where NeXus's `default` attributes lead, or a group's only member. */
function byDefault(file: string): Location {
  let found = locate({ file, path: "/" });
  // Links may lead back up.
  for (let depth = 0; depth < 64 && isGroup(found); depth++) {
    const members = entity(found).keys();
    const next = attribute(found, "default") ?? (members.length === 1 ? members[0] : undefined);
    if (typeof next !== "string") break;
    found = member(found, next);
  }
  return found;
}

/** A dataset as a value or as nested lists; one of records, or a group of lists, as a table. */
export async function readDataset(file: string, path: string | undefined, most: number): Promise<unknown> {
  await loadHdf5();
  try {
    const found = path === undefined ? byDefault(file) : locate({ file, path });
    return await (isGroup(found) ? groupAsTable : valuesOf)(found, most);
  } catch (cause) {
    throw new Error(causeOf(cause), { cause });
  }
}
