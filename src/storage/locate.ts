import { existsSync } from "node:fs";
import { basename, dirname, isAbsolute, resolve } from "node:path";
import { describeFailure, listNames } from "../spec/mod.ts";
import { causeOf, hdf5 } from "./hdf5.ts";

/** HDF5's own limit. */
const MOST_LINKS = 16;

/** A group or dataset, in the file that really holds it. */
export interface Location {
  readonly file: string;
  readonly path: string;
}

const opened = new Map<string, { id: bigint; stamp: string }>();

/** A handle for reading, which stays open until the file is replaced or changed. */
export function openToRead(file: string): bigint {
  let stamp: string;
  try {
    const { isDirectory, ino, size, mtime } = Deno.statSync(file);
    if (isDirectory) throw new Error("it is a folder");
    stamp = `${ino} ${size} ${mtime?.getTime()}`;
  } catch (cause) {
    throw new Error(`cannot read ${file}: ${describeFailure(cause)}`, { cause });
  }
  const former = opened.get(file);
  if (former?.stamp === stamp) return former.id;
  if (former) closeFile(file);
  let failure: unknown;
  // A file whose writer is still at work, or died, opens only in the second way.
  for (const mode of ["r", "Sr"] as const) {
    try {
      const id = new (hdf5().File)(file, mode).file_id;
      opened.set(file, { id, stamp });
      // A long series has more files than a process may hold open.
      if (opened.size > 64) closeFile(opened.keys().next().value!);
      return id;
    } catch (cause) {
      failure ??= cause;
    }
  }
  throw new Error(`cannot read ${file} as HDF5: ${causeOf(failure)}`, { cause: failure });
}

function closeFile(file: string): void {
  hdf5().Module.close_file(opened.get(file)!.id);
  opened.delete(file);
}

/** The file that `from` means by `name`, looked for as HDF5 does: a moved set of files still finds its parts. */
export function linkedFile(name: string, from: string): string {
  const relative = isAbsolute(name) ? basename(name) : name;
  const named = resolve(dirname(from), name);
  const others = [dirname(from), ".", dirname(Deno.realPathSync(from))].map((folder) => resolve(folder, relative));
  return [named, ...others].find((candidate) => existsSync(candidate)) ?? named;
}

/** Follows the links in a path one by one, so that the error for a broken one can name what is missing. */
export function locate({ file, path }: Location, links = 0): Location {
  if (links > MOST_LINKS) throw new Error(`the links at ${path} in ${file} form a loop`);
  const { Module } = hdf5();
  const id = openToRead(file);
  const names = path.split("/").filter((name) => name !== "" && name !== ".");
  let group = "/";
  for (const [depth, name] of names.entries()) {
    const members = Module.get_type(id, group) === Module.H5G_GROUP ? Module.get_names(id, group, false) : [];
    if (!members.includes(name)) {
      throw new Error(`${file} has no ${path}; ${group} holds ${members.length > 0 ? listNames(members) : "nothing"}`);
    }
    const parent = group === "/" ? "" : group;
    group = `${parent}/${name}`;
    const rest = names.slice(depth + 1).map((name) => `/${name}`).join("");
    const soft = Module.get_symbolic_link(id, group);
    if (soft) return locate({ file, path: `${soft.startsWith("/") ? "" : `${parent}/`}${soft}${rest}` }, links + 1);
    const external = Module.get_external_link(id, group);
    if (external?.filename) {
      return locate({ file: linkedFile(external.filename, file), path: external.obj_path + rest }, links + 1);
    }
  }
  return { file, path: group };
}
