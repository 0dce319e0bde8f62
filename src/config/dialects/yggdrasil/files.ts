import { tmpdir } from "node:os";
import { FILE_TYPES, type Sourced, sourced, sourcedMap, suggest } from "../../../spec/mod.ts";
import { commaList, type Entry, itemsOf, listOf, mapOf, pathIn, textsOf } from "./entries.ts";
import { checkTransport, datatypeOf, labelsOf, shapeStep, stepsFor } from "./steps.ts";

const TEXT = "ply obj cabo mat pickle netcdf yaml map ascii json table pandas";
/** Each option of a file type, with the types that have it. */
// deno-fmt-ignore
const OPTIONS: Readonly<Record<string, string>> = {
  comment: TEXT, newline: TEXT, delimiter: "map table cabo pandas", read_meth: "binary", no_header: "pandas",
  str_as_bytes: "excel pandas", indent: "yaml json", sort_keys: "json", default_flow_style: "yaml", encoding: "yaml",
  prune_duplicates: "obj ply", sheets: "excel", sheet_template: "excel", columns: "excel", startrow: "excel",
  endrow: "excel", startcol: "excel", endcol: "excel", variables: "netcdf", read_attributes: "netcdf", version: "netcdf",
  piecemeal: "fasta fastq", record_ids: "fasta fastq", header: "sam vcf", regions: "sam vcf", params: "jpeg",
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
  ..."filetype write_meth in_temp append is_series count wait_for_creation use_astropy flush_on_write index serializer"
    .split(" "),
  ..."format_str field_names field_units as_array".split(" "),
];

export interface FileEnd {
  readonly path: string;
  readonly params: Sourced;
  readonly steps: Sourced[];
}

function typeOf(entry: Entry, isInput: boolean): { filetype: string; isArray: boolean } {
  const method = entry.text(isInput ? "read_meth" : "write_meth")?.replace(/^read(line)?$/, "") || undefined;
  const serializer = entry.raw("serializer");
  const seritype = serializer?.parts?.size === 1 ? serializer.parts.get("seritype")?.value as string : undefined;
  if (!seritype) entry.refuse("serializer", 'Name a "filetype", and give its options beside it.');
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

/** A file at one end of a connection. Undefined after reporting what is wrong with it. */
export function fileEnd(entry: Entry, name: string, isInput: boolean, around: string): FileEnd | undefined {
  const folder = entry.folder(around);
  const path = pathIn(entry.isOn("in_temp") ? tmpdir() : folder, entry.text("address") ?? name);
  const { filetype, isArray } = typeOf(entry, isInput);
  const isKnown = !entry.faulty;
  const options = Object.keys(OPTIONS).flatMap((key) => {
    const part = entry.raw(key);
    if (!part || !isKnown || key === "read_meth" && !/^read/.test(String(part.value))) return [];
    if (!OPTIONS[key].split(" ").includes(filetype)) {
      entry.error(
        key,
        `"${key}" is not supported for a ${filetype} file`,
        `It is for: ${OPTIONS[key].replaceAll(" ", ", ")}.`,
      );
    }
    return [
      [
        key,
        LISTS.includes(key)
          ? listOf(textsOf(part), part.at)
          : key === "regions"
          ? listOf(itemsOf(part), part.at)
          : part,
      ] as const,
    ];
  });
  // astropy's tables are the same text, and every file is flushed several times a second.
  entry.accept("use_astropy", "flush_on_write", "write_meth", "count", "wait_for_creation");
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
    options: options.length > 0 ? sourcedMap(options, entry.at) : undefined,
  });
  const [own, shape] = [
    stepsFor(entry, isInput ? "receives" : "sends", folder),
    shapeStep(entry, { datatype: datatypeOf(entry) }),
  ];
  return entry.faulty ? undefined : { path, params, steps: isInput ? [...shape, ...own] : [...own, ...shape] };
}
