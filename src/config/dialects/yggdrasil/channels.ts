import { isMapping, type Sourced, sourced, sourcedMap } from "../../../spec/mod.ts";
import { commaList, Entry, itemsOf, mapOf, some } from "./entries.ts";
import { type FileEnd, fileEnd, fileEntry } from "./files.ts";
import { checkTransport, datatypeFrom, datatypeOf, labelsOf, statusKeyOf, stepsFor } from "./steps.ts";

// deno-fmt-ignore
const FILE_DRIVERS: Readonly<Record<string, string>> = {
  File: "binary", AsciiFile: "ascii", AsciiTable: "table", AsciiMap: "map", Pandas: "pandas", Pickle: "pickle", Mat: "mat",
  Ply: "ply", Obj: "obj", JSON: "json", YAML: "yaml",
};

export interface ChannelEntry {
  readonly model: string;
  readonly name: string;
  options: Sourced;
  /** Not declared, so it is there only if something is connected to it. */
  readonly isImplicit?: boolean;
  /** The file of its driver; or its default file, which is used if nothing else is connected. */
  readonly file?: FileEnd;
  readonly isDefault?: boolean;
  /** Old-style drivers with the same `args` are connected. */
  readonly pairedBy?: string;
}

/** With a point where the file has one, since a model can tell 5.0 from 5. */
function jsonOf({ value, parts, spelling }: Sourced): string {
  if (Array.isArray(value)) return `[${[...parts!.values()].map(jsonOf)}]`;
  if (isMapping(value)) return `{${Array.from(parts!, ([key, part]) => `${JSON.stringify(key)}:${jsonOf(part)}`)}}`;
  if (typeof value !== "number") return JSON.stringify(value);
  return /^-?\d+$/.test(`${value}`) && spelling?.includes(".") ? `${value}.0` : `${value}`;
}

function variablesOf(part: Sourced | undefined): Sourced | undefined {
  const items = itemsOf(typeof part?.value === "string" ? commaList(part) : part).map((item) => {
    if (!item.parts) return mapOf(item.at, { name: item });
    const datatype = item.parts.get("datatype");
    return sourcedMap([...item.parts, ["datatype", datatype && datatypeFrom(datatype)]], item.at);
  });
  return some(items);
}

/** Undefined for one without a name, after saying so. */
export function channelOf(written: Sourced, model: Entry, isInput: boolean, folder: string): ChannelEntry | undefined {
  const entry = new Entry(`${model.owner}'s ${isInput ? "input" : "output"}`, written, model.problems);
  const full = entry.text("name");
  if (!full) return void entry.error("name", `${entry.owner} has no name`);
  const name = full.startsWith(`${model.owner}:`) ? full.slice(model.owner.length + 1) : full;
  const [driver, args] = [entry.text("driver"), entry.text("args")];
  const kind = driver && new RegExp(`^(\\w*)${isInput ? "Input" : "Output"}Driver$`).exec(driver)?.[1];
  const filetype = kind && (FILE_DRIVERS[kind] ?? FILE_DRIVERS[kind.replace(/File$/, "")]);
  if (driver && !filetype && !/^(|IPC|ZMQ|RMQ|RMQAsync|Comm)$/.test(kind ?? "?")) {
    entry.error(
      "driver",
      `there is no ${isInput ? "input" : "output"} driver "${driver}"`,
      'Use "connections" in its place.',
    );
  } else if (!driver !== !args) {
    entry.error(driver ? "driver" : "args", `${model.owner}:${name} must have both "driver" and "args"`);
  }
  const common = { model: model.owner, name };
  if (filetype && args) {
    const asFile = fileEntry(entry.owner, written, model.problems, [["filetype", sourced(filetype, entry.at)]]);
    asFile.accept("name", "driver", "args");
    const file = fileEnd(asFile, args, isInput, folder);
    asFile.reportRest("error");
    return { ...common, options: mapOf(entry.at, {}), file };
  }

  const fallback = entry.raw("default_file");
  const asFile = fallback && fileEntry(`${model.owner}:${name}'s default_file`, fallback, model.problems);
  const path = asFile?.text("name");
  if (asFile && !path) asFile.error("name", `${asFile.owner} has no name`);
  const file = path ? fileEnd(asFile!, path, isInput, folder) : undefined;
  asFile?.reportRest("error");

  const value = isInput ? entry.raw("default_value") : undefined;
  const steps = stepsFor(entry, isInput ? "receives" : "sends", entry.folder(folder));
  checkTransport(entry);
  entry.refuse("address", "A channel is reached only through its model's interface.");
  entry.refuse("serializer", 'Give a "datatype" or a "format_str".');
  if (!model.parts.has("function")) {
    for (const key of ["outside_loop", "length_map"]) entry.warnIdle(key, `${model.owner} is no "function"`);
  }
  const options = mapOf(entry.at, {
    ...labelsOf(entry),
    print_status: statusKeyOf(entry),
    datatype: datatypeOf(entry),
    steps: some(steps),
    default_json: value && jsonOf(value),
    count: value && entry.raw("count"),
    vars: variablesOf(entry.raw("vars")),
    length_map: entry.raw("length_map"),
    outside_loop: entry.raw("outside_loop"),
    dont_copy: entry.raw("dont_copy"),
  });
  entry.reportRest("error");
  return { ...common, options, file, isDefault: true, pairedBy: args };
}
