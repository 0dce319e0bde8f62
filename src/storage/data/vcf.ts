import { LineError } from "../text/mod.ts";
import { readCell } from "./c_format.ts";
import { type Datum, integer, toDatum, toPlain } from "./datum.ts";
import type { FileType } from "./file_type.ts";
import { headerFor, inRegions, numbered, type Plain, recordsIn, wholeIn } from "./records.ts";

interface Variant {
  contig: string;
  start: number;
  id?: string;
  alleles: string[];
  qual?: number;
  filter?: string | string[];
  info?: Plain;
  samples?: Plain[];
}

function vcfValue(text: string | undefined): Datum {
  if (text === undefined || text === ".") return text === undefined ? true : null;
  if (text.includes(",")) return text.split(",").map(vcfValue);
  return /^-?\d+$/.test(text) ? integer(BigInt(text)) : readCell(text, { dtype: "float64", letter: "" }) ?? text;
}

const vcfText = (value: unknown): string => [value].flat().map((item) => item ?? ".").join(",") || ".";

function vcfHeader(header: Plain): string {
  const { version = "VCFv4.2", lines = [], contigs = [], samples = [] } = header as Record<string, string[]>;
  const described = [["filters", "FILTER"], ["info", "INFO"], ["formats", "FORMAT"]].flatMap(([key, kind]) =>
    (header[key] as Plain[] | undefined ?? []).map((one) => {
      const pairs = Object.entries(one).map(([name, item]) =>
        /^desc/i.test(name) ? `${name}="${item}"` : `${name}=${item}`
      );
      return `##${kind}=<${pairs}>`;
    })
  );
  const columns = [
    "#CHROM",
    "POS",
    "ID",
    "REF",
    "ALT",
    "QUAL",
    "FILTER",
    "INFO",
    ...samples.length ? ["FORMAT"] : [],
    ...samples,
  ];
  return [
    `##fileformat=${version}`,
    ...lines,
    ...contigs.map((id) => `##contig=<ID=${id}>`),
    ...described,
    columns.join("\t"),
    "",
  ].join("\n");
}

export const vcf: FileType = {
  *read(path, options) {
    let header: { version?: string; lines: string[]; samples?: string[] } | undefined = { lines: [] };
    for (const [line, number] of numbered(path)) {
      const cells = line.split("\t");
      if (header && line.startsWith("##fileformat=")) header.version = line.split("=")[1];
      else if (header && line.startsWith("##")) header.lines.push(line);
      else if (header && line.startsWith("#")) header.samples = cells.slice(9);
      if (line === "" || line.startsWith("#")) continue;
      if (cells.length < 8) throw new LineError(number, "a VCF record has 8 fields or more");
      const [contig, place, id, reference, others, qual, filter, info, format = "", ...samples] = cells;
      const start = wholeIn(place, number, 1);
      const stop = Number(start.value) + reference.length;
      if (!inRegions(options, contig, Number(start.value), stop)) continue;
      const listed = (text: string, mark: string): string[] => text === "." ? [] : text.split(mark);
      const value = {
        contig,
        start,
        stop: integer(stop),
        alleles: [reference, ...listed(others, ",")],
        id: id === "." ? null : id,
        qual: qual === "." ? null : Number(qual),
        filter: listed(filter, ";"),
        info: new Map(listed(info, ";").map((pair) => pair.split(/=(.*)/)).map(([key, text]) => [key, vcfValue(text)])),
        samples: samples.map((sample) =>
          new Map(sample.split(":").map((text, at) => [format.split(":")[at], vcfValue(text)]))
        ),
        ...header && { header },
      };
      header = undefined;
      yield { value: toDatum(value) };
    }
  },
  stream(options, existing) {
    let isNew = existing === undefined;
    return (message) =>
      (recordsIn(message).map(toPlain) as (Variant & Plain)[]).map((record) => {
        const header = isNew ? vcfHeader(headerFor(record, options)) : "";
        isNew = false;
        const { contig, start, id, alleles, qual, filter = [], info = {}, samples = [] } = record;
        if (contig === undefined || start === undefined || !alleles) {
          throw new Error('a record needs "contig", "start" and "alleles"');
        }
        const keys = [...new Set(samples.flatMap(Object.keys))];
        const pairs = Object.entries(info).map(([key, item]) => item === true ? key : `${key}=${vcfText(item)}`);
        const calls = samples.map((sample) =>
          keys.map((key) => key === "GT" ? vcfText(sample[key]).replaceAll(",", "/") : vcfText(sample[key])).join(":")
        );
        const cells = [
          contig,
          start + 1,
          id,
          alleles[0],
          alleles.slice(1),
          qual,
          [filter].flat().join(";"),
          pairs.join(";"),
        ];
        return `${header}${
          [...cells.map(vcfText), ...calls.length > 0 ? [keys.join(":"), ...calls] : []].join("\t")
        }\n`;
      }).join("");
  },
};
