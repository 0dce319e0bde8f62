import type { Place } from "../../../spec/mod.ts";
import { POINT, toNumber } from "../../../storage/mod.ts";

/** A line that is not blank, without its comment. */
export interface Line {
  readonly code: string;
  readonly at: Place;
}

export function linesOf(text: string, file: string): Line[] {
  return text.split("\n").flatMap((written, index) => {
    const code = written.split("!", 1)[0].replaceAll("\u00a0", " ").trimEnd();
    return code === "" ? [] : [{ code, at: { file, line: index + 1, column: 1, text: written } }];
  });
}

/** As Fortran writes one; NaN for anything else. */
export function numberIn(text: string): number {
  return POINT.pattern.test(text.trim()) ? toNumber(text.trim()) : NaN;
}

/** Parted by blanks, but for the one that stands for an exponent's plus. */
export function wordsOf(text: string): string[] {
  return text.replace(/(\.\d*[eEdD]) (?=\d\d(\s|$))/g, "$1+").match(/\S+/g) ?? [];
}

/** Keywords ignore case, and may be cut to four letters. */
export function isKeyword(word: string, keyword: string): boolean {
  return word.length >= Math.min(4, keyword.length) && keyword.startsWith(word.toUpperCase());
}

/** Words, each with what follows it between slashes: `LOW /1 2 3/ DUP`. Undefined if a slash has no partner. */
export function slashedWords(code: string): { word: string; given?: string }[] | undefined {
  if (code.split("/").length % 2 === 0) return undefined;
  return Array.from(
    code.matchAll(/([^\s/]+)(?:\s*\/([^/]*)\/)?|\/([^/]*)\//g),
    ([, word = "", given, alone]) => ({ word, given: given ?? alone }),
  );
}

export function elementSymbol(written: string): string {
  return written[0].toUpperCase() + written.slice(1).toLowerCase();
}

/** Where each species and reaction was written. That is no part of the data, which is the same however it was saved. */
export const places: WeakMap<object, Place> = new WeakMap();
