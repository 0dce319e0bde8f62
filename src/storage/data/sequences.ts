/** FASTA and FASTQ. */

import { LineError } from "../text/mod.ts";
import { toDatum, toPlain } from "./datum.ts";
import type { FileOptions, FileType } from "./file_type.ts";
import { numbered, type Plain, qualitiesIn, qualityText, recordsIn } from "./records.ts";

type Read = { id: string; description?: string; seq: string; letter_annotations?: { phred_quality: number[] } };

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
