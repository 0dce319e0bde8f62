import { tmpdir } from "node:os";
import { FILE_TYPES, type Problems, type Sourced, sourced, sourcedMap, suggest } from "../../../spec/mod.ts";
import { commaList, Entry, itemsOf, listOf, mapOf, pathIn, textsOf } from "./entries.ts";
import { checkTransport, datatypeOf, labelsOf, shapeStep, statusKeyOf, stepsFor } from "./steps.ts";

const TEXT = "ply obj cabo mat pickle netcdf yaml map ascii json table pandas";
/** Each option of a file type, with the types that have it. */
// deno-fmt-ignore
const OPTIONS: Readonly<Record<string, string>> = {
  comment: TEXT, newline: TEXT, delimiter: "map table cabo pandas", read_meth: "binary", no_header: "pandas",
  str_as_bytes: "excel pandas", indent: "yaml json", sort_keys: "json", default_flow_style: "yaml", encoding: "yaml",
  prune_duplicates: "obj ply", sheets: "excel", sheet_template: "excel", columns: "excel", startrow: "excel",
  endrow: "excel", startcol: "excel", endcol: "excel", variables: "netcdf", read_attributes: "netcdf", version: "netcdf",
  piecemeal: "fasta fastq", record_ids: "fasta fastq", header: "sam vcf", regions: "sam vcf", params: "jpeg",
  flush_on_write: FILE_TYPES.join(" "),
};
const LISTS = ["sheets", "columns", "variables", "record_ids"];
/** Older names and ways to name a type. */
// deno-fmt-ignore
const OTHER_NAMES: Readonly<Record<string, string>> = {
  wofost: "cabo", all: "binary", line: "ascii", table_array: "table", direct: "binary", default: "binary", jpg: "jpeg",
};
const REFUSED = ["eps", "bam", "bcf", "cram"];

/** The keys that a connection passes on to its files. */
export const FILE_KEYS: readonly string[] = [
  ...Object.keys(OPTIONS),
  ..."filetype write_meth in_temp append is_series count wait_for_creation use_astropy index serializer"
    .split(" "),
  ..."format_str field_names field_units as_array".split(" "),
];

type Key = readonly [string, Sourced];

export interface FileEnd {
  readonly path: string;
  readonly params: Sourced;
  readonly steps: Sourced[];
  readonly printsStatus?: Sourced;
}

/** The keys of a file's `serializer` are the file's own. */
export function fileEntry(owner: string, written: Sourced, problems: Problems, inherited: readonly Key[] = []): Entry {
  const serializer = written.parts?.get("serializer") ?? new Map(inherited).get("serializer");
  const inner = serializer?.value ? new Entry(owner, serializer, problems, "seritype").parts : [];
  return new Entry(owner, written, problems, "name", [...inherited, ...inner]);
}

function typeOf(entry: Entry, isInput: boolean): { filetype: string; isArray: boolean } {
  const method = entry.text(isInput ? "read_meth" : "write_meth")?.replace(/^read(line)?$/, "") || undefined;
  const seritype = entry.text("seritype");
  const written = entry.text("filetype") ?? method ?? seritype ?? "binary";
  const filetype = Object.hasOwn(OTHER_NAMES, written) ? OTHER_NAMES[written] : written;
  if (REFUSED.includes(filetype)) {
    const others = { eps: "png or tiff", bcf: "vcf" }[filetype as "eps"] ?? "sam";
    entry.error(
      "filetype",
      `the file type "${filetype}" is not supported`,
      `Convert the file to ${others}, or pass it as binary.`,
    );
  } else if (!(FILE_TYPES as readonly string[]).includes(filetype)) {
    entry.error(
      "filetype",
      `there is no file type "${written}"`,
      suggest(written, FILE_TYPES, "File types", { most: 40 }),
    );
  }
  return { filetype, isArray: method === "table_array" };
}

/** Without a type, that was refused, and its options cannot be judged. */
function optionsOf(entry: Entry, filetype: string | undefined): Sourced | undefined {
  const options = new Map<string, Sourced>();
  for (const [key, types] of Object.entries(OPTIONS)) {
    const part = entry.raw(key);
    if (!part || !filetype || key === "read_meth" && !/^read/.test(String(part.value))) continue;
    if (!types.split(" ").includes(filetype)) {
      entry.error(
        key,
        `"${key}" is not supported for a ${filetype} file`,
        `It is for: ${types.replaceAll(" ", ", ")}.`,
      );
    }
    const items = LISTS.includes(key) ? textsOf(part) : key === "regions" ? itemsOf(part) : undefined;
    options.set(key, items ? listOf(items, part.at) : part);
  }
  return options.size > 0 ? sourcedMap(options, entry.at) : undefined;
}

/** A file at one end of a connection. Undefined after reporting what is wrong with it. */
export function fileEnd(entry: Entry, name: string, isInput: boolean, around: string): FileEnd | undefined {
  const folder = entry.folder(around);
  const path = pathIn(entry.isOn("in_temp") ? tmpdir() : folder, entry.text("address") ?? name);
  const { filetype, isArray } = typeOf(entry, isInput);
  const options = optionsOf(entry, entry.faulty ? undefined : filetype);
  // astropy's tables are the same text. The others are for one direction, and a connection passes them to both.
  entry.accept("use_astropy", "serializer", "write_meth", "count", "wait_for_creation");
  for (const key of isInput ? ["write_meth"] : ["count", "wait_for_creation"]) {
    if (entry.written.parts?.has(key)) entry.warnIdle(key, `the file is ${isInput ? "read" : "written"}`);
  }
  entry.refuse("index", "Only BAM and CRAM files have one. Regions are found without it.");
  entry.refuse("length_map", "Give it on the model's channel.");
  checkTransport(entry);
  const labels = labelsOf(entry);
  const params = mapOf(entry.at, {
    path: sourced(path, entry.raw("name")?.at ?? entry.at),
    filetype,
    ...labels,
    field_names: labels.field_names ?? commaList(entry.raw("vars")),
    ...isArray && { as_array: true },
    append: entry.raw("append"),
    is_series: entry.raw("is_series"),
    ...isInput && { count: entry.raw("count"), wait_for_creation: entry.raw("wait_for_creation") },
    options,
  });
  const [own, shape] = [
    stepsFor(entry, isInput ? "receives" : "sends", folder),
    shapeStep(entry, { datatype: datatypeOf(entry) }),
  ];
  const printsStatus = statusKeyOf(entry);
  return entry.faulty
    ? undefined
    : { path, params, printsStatus, steps: isInput ? [...shape, ...own] : [...own, ...shape] };
}
