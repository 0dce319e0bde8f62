/** What the files of sequences share. A record is a mapping with the keys of Biopython and pysam, whose places count from 0. */

import { LineError, textLines } from "../text/mod.ts";
import { type Datum, describeDatum, integer, type Message, type Scalar } from "./datum.ts";
import type { FileOptions } from "./file_type.ts";

export type Plain = Record<string, unknown>;

export function recordsIn({ value }: Message): Map<string, Datum>[] {
  return (Array.isArray(value) ? value : [value]).map((record) => {
    if (record instanceof Map) return record;
    throw new Error(`a record is a mapping, but ${describeDatum(record)} came`);
  });
}

export const numbered = (path: string): IteratorObject<[string, number], undefined> =>
  textLines(path).map((line, index): [string, number] => [line!.trimEnd(), index + 1]);
export const qualitiesIn = (text: string): Datum[] => Array.from(text, (letter) => integer(letter.charCodeAt(0) - 33));
export const qualityText = (scores: number[]): string =>
  scores.map((score) => String.fromCharCode(score + 33)).join("");

export function inRegions({ regions }: FileOptions, name: string, start: number, end: number): boolean {
  return !regions?.length ||
    regions.some((one) => one.name === name && end > (one.start ?? 0) && start < (one.end ?? Infinity));
}

export function wholeIn(cell: string | undefined, line: number, less = 0): Scalar {
  if (!/^-?\d+$/.test(cell ?? "")) throw new LineError(line, `"${cell ?? ""}" stands where a whole number belongs`);
  return integer(Number(cell) - less);
}

/** The first record of a file carries its header, which a writer without one of its own then uses. */
export function headerFor(record: Plain, options: FileOptions): Plain {
  return options.header ?? record.header as Plain | undefined ?? {};
}
