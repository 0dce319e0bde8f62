import { LineError } from "../text/mod.ts";
import { type Datum, integer, isInteger, isText, Scalar, toDatum, toPlain } from "./datum.ts";
import type { FileType } from "./file_type.ts";
import { headerFor, inRegions, numbered, type Plain, qualitiesIn, qualityText, recordsIn, wholeIn } from "./records.ts";

const CIGAR = "MIDNSHP=X";
type SamHeader = Record<string, Plain | (Plain | string)[]>;

function headerTag(cell: string): [string, bigint | string] {
  return [cell.slice(0, 2), /^LN:\d+$/.test(cell) ? BigInt(cell.slice(3)) : cell.slice(3)];
}

function headerLines(header: Plain): string[][] {
  const cellsOf = (entry: unknown): string[] =>
    typeof entry === "string" ? [entry] : Object.entries(entry as Plain).map((tag) => tag.join(":"));
  return Object.entries(header).flatMap(([kind, entries]) =>
    [entries].flat().map((one) => [`@${kind}`, ...cellsOf(one)])
  );
}

/** `NAME:TYPE:VALUE` */
function readTag(tag: string, line: number): Datum[] {
  const [name, type, text] = [tag.slice(0, 2), tag[3], tag.slice(5)];
  return [name, type === "i" ? wholeIn(text, line) : type === "f" ? Number(text) : text];
}

function writeTag([name, item]: Datum[]): string {
  const type = isText(item) ? "Z" : item instanceof Scalar && isInteger(item.dtype) ? "i" : "f";
  return `${toPlain(name)}:${type}:${toPlain(item)}`;
}

export const sam: FileType = {
  *read(path, options) {
    const header: Record<string, (Plain | string)[]> = {};
    let isFirst = true;
    for (const [line, number] of numbered(path)) {
      const [name, ...cells] = line.split("\t");
      if (name.startsWith("@")) {
        const tags = cells.map(headerTag);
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
        tags: tags.map((tag) => readTag(tag, number)),
        ...isFirst && { header },
      };
      isFirst = false;
      yield { value: toDatum(value) };
    }
  },
  stream(options, existing) {
    let header: SamHeader | undefined;
    return (message) =>
      recordsIn(message).map((typed) => {
        const record = toPlain(typed) as Record<string, number> & { cigar?: number[][]; query_qualities?: number[] };
        const lines = header || existing ? [] : headerLines(headerFor(record, options));
        header ??= headerFor(record, options) as SamHeader;
        const nameOf = (id = -1): string => {
          const name = id < 0 ? "*" : ([header!.SQ].flat()[id] as Plain | undefined)?.SN;
          if (name === undefined) throw new Error(`the header has no SQ for reference ${id}`);
          return `${name}`;
        };
        const { reference_id: own, next_reference_id: mate = -1 } = record;
        const tags = (typed.get("tags") as Datum[][] | undefined ?? []).map(writeTag);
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
