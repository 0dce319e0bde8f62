/** FASTA, FASTQ, SAM and VCF. A record is a mapping with the keys of Biopython and pysam, whose places count from 0. */

import { readCell } from "./c_format.ts";
import { type Datum, describeDatum, integer, isInteger, type Message, Scalar, toDatum, toPlain } from "./datum.ts";
import { type FileOptions, type FileType, LineError } from "./file_type.ts";
import { textLines } from "./read_lines.ts";

type Plain = Record<string, unknown>;
type Read = { id: string; description?: string; seq: string; letter_annotations?: { phred_quality: number[] } };

function recordsIn({ value }: Message): Map<string, Datum>[] {
  return (Array.isArray(value) ? value : [value]).map((record) => {
    if (record instanceof Map) return record;
    throw new Error(`a record is a mapping, but ${describeDatum(record)} came`);
  });
}

const numbered = (path: string): IteratorObject<[string, number], undefined> =>
  textLines(path).map((line, index): [string, number] => [line!.trimEnd(), index + 1]);
const qualitiesIn = (text: string): Datum[] => Array.from(text, (letter) => integer(letter.charCodeAt(0) - 33));
const qualityText = (scores: number[]): string => scores.map((score) => String.fromCharCode(score + 33)).join("");

function sequenceType(
  read: (path: string) => Iterable<Plain>,
  write: (record: Read, title: string) => string,
): FileType {
  const isWanted = (id: unknown, { record_ids }: FileOptions): boolean =>
    !record_ids?.length || record_ids.includes(`${id}`);
  return {
    *read(path, options) {
      const records = Iterator.from(read(path)).filter(({ id }) => isWanted(id, options)).map(toDatum);
      yield* options.piecemeal ? records.map((value) => ({ value })) : [{ value: records.toArray() }];
    },
    stream: (options) => (message) =>
      (recordsIn(message).map(toPlain) as Read[]).filter(({ id }) => isWanted(id, options)).map((record) => {
        const { id, description = "" } = record;
        if (typeof record.seq !== "string" || id === undefined) throw new Error('a record needs "id" and "seq"');
        return write(record, description.split(/\s/)[0] === id ? description : `${id} ${description}`.trim());
      }).join(""),
  };
}

const titled = (title: string): Read => ({ seq: "", id: title.slice(1).split(/\s/)[0], description: title.slice(1) });

export const fasta: FileType = sequenceType(function* (path) {
  let record: Read | undefined;
  for (const [line, number] of numbered(path)) {
    if (line.startsWith(">")) {
      if (record) yield record;
      record = titled(line);
    } else if (record) record.seq += line.replaceAll(" ", "");
    else if (!/^(;|$)/.test(line)) throw new LineError(number, 'a FASTA record starts with ">"');
  }
  if (record) yield record;
}, ({ seq }, title) => `>${title}\n${seq.replace(/.{1,60}/g, "$&\n")}`);

export const fastq: FileType = sequenceType(function* (path) {
  const lines = numbered(path);
  const next = (): string => lines.next().value?.[0] ?? "";
  for (const [title, number] of lines) {
    if (title === "") continue;
    const [seq, plus, quality] = [next(), next(), next()];
    if (title[0] !== "@" || plus[0] !== "+" || quality.length !== seq.length) {
      throw new LineError(number, 'a FASTQ record is "@title", a sequence, "+", and as many qualities');
    }
    yield { ...titled(title), seq, letter_annotations: { phred_quality: qualitiesIn(quality) } };
  }
}, ({ seq, letter_annotations }, title) => {
  if (!letter_annotations?.phred_quality) throw new Error("a FASTQ record needs letter_annotations.phred_quality");
  return `@${title}\n${seq}\n+\n${qualityText(letter_annotations.phred_quality)}\n`;
});

function inRegions({ regions }: FileOptions, name: string, start: number, end: number): boolean {
  return !regions?.length ||
    regions.some((one) => one.name === name && end > (one.start ?? 0) && start < (one.end ?? Infinity));
}

function wholeIn(cell: string | undefined, line: number, less = 0): Scalar {
  if (!/^-?\d+$/.test(cell ?? "")) throw new LineError(line, `"${cell ?? ""}" stands where a whole number belongs`);
  return integer(Number(cell) - less);
}

/** The first record of a file carries its header, which a writer without one of its own then uses. */
function headerFor(record: Plain, options: FileOptions): Plain {
  return options.header ?? record.header as Plain | undefined ?? {};
}

const CIGAR = "MIDNSHP=X";
type SamHeader = Record<string, Plain | (Plain | string)[]>;

export const sam: FileType = {
  *read(path, options) {
    const header: Record<string, (Plain | string)[]> = {};
    let isFirst = true;
    for (const [line, number] of numbered(path)) {
      const [name, ...cells] = line.split("\t");
      if (name.startsWith("@")) {
        const tags = cells.map((
          cell,
        ) => [cell.slice(0, 2), cell.startsWith("LN:") ? BigInt(cell.slice(3)) : cell.slice(3)]);
        (header[name.slice(1)] ??= []).push(name === "@CO" ? cells.join("\t") : Object.fromEntries(tags));
      }
      if (name.startsWith("@") || line === "") continue;
      if (cells.length < 10) throw new LineError(number, "a SAM record has 11 fields or more");
      const [flag, reference, start, quality, cigar, mate, mateStart, length, sequence, qualities, ...tags] = cells;
      const idOf = (name: string): Scalar => integer(header.SQ?.findIndex((one) => (one as Plain).SN === name) ?? -1);
      const steps = Array.from(cigar.matchAll(/(\d+)(\D)/g), ([, count, step]) => [CIGAR.indexOf(step), Number(count)]);
      const span = steps.reduce((sum, [step, count]) => sum + ("MDN=X".includes(CIGAR[step]) ? count : 0), 0);
      if (!inRegions(options, reference, Number(start) - 1, Number(start) - 1 + Math.max(1, span))) continue;
      const value = {
        query_name: name,
        query_sequence: sequence === "*" ? null : sequence,
        flag: wholeIn(flag, number),
        reference_id: idOf(reference),
        reference_start: wholeIn(start, number, 1),
        mapping_quality: wholeIn(quality, number),
        cigar: steps.map((step) => step.map(BigInt)),
        next_reference_id: idOf(mate === "=" ? reference : mate),
        next_reference_start: wholeIn(mateStart, number, 1),
        template_length: wholeIn(length, number),
        query_qualities: qualities === "*" ? null : qualitiesIn(qualities),
        tags: tags.map((
          tag,
        ) => [
          tag.slice(0, 2),
          tag[3] === "i" ? wholeIn(tag.slice(5), number) : tag[3] === "f" ? Number(tag.slice(5)) : tag.slice(5),
        ]),
        ...isFirst && { header },
      };
      isFirst = false;
      yield { value: toDatum(value) };
    }
  },
  stream(options, isNew) {
    let header: SamHeader | undefined;
    return (message) =>
      recordsIn(message).map((typed) => {
        const record = toPlain(typed) as Record<string, number> & { cigar?: number[][]; query_qualities?: number[] };
        const lines = header || !isNew
          ? []
          : Object.entries(headerFor(record, options)).flatMap(([kind, entries]) =>
            [entries].flat().map((
              one,
            ) => [
              `@${kind}`,
              ...typeof one === "string" ? [one] : Object.entries(one as Plain).map((tag) => tag.join(":")),
            ])
          );
        header ??= headerFor(record, options) as SamHeader;
        const nameOf = (id = -1): string => {
          const name = id < 0 ? "*" : ([header!.SQ].flat()[id] as Plain | undefined)?.SN;
          if (name === undefined) throw new Error(`the header has no SQ for reference ${id}`);
          return `${name}`;
        };
        const { reference_id: own, next_reference_id: mate = -1 } = record;
        const tags = (typed.get("tags") as Datum[][] | undefined ?? []).map(([tag, item]) => {
          const type = typeof toPlain(item) === "string"
            ? "Z"
            : item instanceof Scalar && isInteger(item.dtype)
            ? "i"
            : "f";
          return `${toPlain(tag)}:${type}:${toPlain(item)}`;
        });
        // deno-fmt-ignore
        lines.push([
          record.query_name ?? "*", record.flag ?? 0, nameOf(own), (record.reference_start ?? -1) + 1,
          record.mapping_quality ?? 0, record.cigar?.map(([step, count]) => count + CIGAR[step]).join("") || "*",
          mate >= 0 && mate === own ? "=" : nameOf(mate), (record.next_reference_start ?? -1) + 1,
          record.template_length ?? 0, record.query_sequence ?? "*", qualityText(record.query_qualities ?? []) || "*",
          ...tags,
        ].map(String));
        return lines.map((cells) => `${cells.join("\t")}\n`).join("");
      }).join("");
  },
};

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
  stream: (options, isNew) => (message) =>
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
      return `${header}${[...cells.map(vcfText), ...calls.length > 0 ? [keys.join(":"), ...calls] : []].join("\t")}\n`;
    }).join(""),
};
