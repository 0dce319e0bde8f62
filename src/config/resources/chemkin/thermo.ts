import { type Problems, refusal } from "../../../spec/mod.ts";
import { defineReader } from "../loader.ts";
import { withoutTabs } from "../without_tabs.ts";
import { elementSymbol, isKeyword, type Line, linesOf, numberIn, places, wordsOf } from "./text.ts";

export interface Species {
  name: string;
  phase?: "gas" | "surface" | "bulk";
  /** The surface that it is on, and how many of its sites it takes. */
  site?: string;
  sites?: number;
  /** Of a bulk species, in g/cm³. */
  density?: number;
  composition?: Record<string, number>;
  /** NASA's seven coefficients, below and above `t_mid`. */
  thermo?: { t_low: number; t_mid: number; t_high: number; low: number[]; high: number[] };
  transport?: Record<string, unknown>;
}

const PHASES: Readonly<Record<string, Species["phase"]>> = { G: "gas", I: "surface" };
const FIELD = 15;
const LOOSE_NUMBER = /[-+]?\d*\.\d+(?:[eEdD][-+ ]?\d\d)?/g;
const BY_COLUMN = "The fields of a record stand in fixed columns, so no blank may be added or taken away.";

function coefficientsIn(line: Line, count: number): number[] {
  const code = withoutTabs(line.code);
  const fields = Array.from({ length: count }, (_, field) => code.slice(FIELD * field, FIELD * (field + 1)));
  const numbers = fields.map(numberIn);
  // A line that has lost or gained a blank is still plain, since each number has a point and two digits of exponent.
  const loose = (code.match(LOOSE_NUMBER) ?? []).slice(0, count).map(numberIn);
  const isShifted = loose.length === count && fields.every((field) => /[eEdD]/.test(field)) &&
    fields.some((field) => !/[eEdD][-+ ]?\d{2,3} *$/.test(field));
  if (!numbers.some(Number.isNaN) && !isShifted) return numbers;
  if (loose.length === count && /^[\s\d]*$/.test(code.replace(LOOSE_NUMBER, ""))) return loose;
  throw refusal(line.at, `this line of a thermo record needs ${count} numbers, each ${FIELD} columns wide`, BY_COLUMN);
}

function compositionIn(pairs: readonly (readonly string[])[], line: Line): Record<string, number> {
  const composition: Record<string, number> = {};
  for (const [symbol, written] of pairs) {
    if (/^0*$/.test(symbol) && !numberIn(written)) continue;
    const count = written.trim() === "" ? 0 : numberIn(written);
    if (!/^[A-Za-z]\w*$/.test(symbol) || Number.isNaN(count)) {
      throw refusal(line.at, `"${symbol} ${written.trim()}" is not an element and its count`, BY_COLUMN);
    }
    if (count !== 0) composition[elementSymbol(symbol)] = (composition[elementSymbol(symbol)] ?? 0) + count;
  }
  return composition;
}

/** `lines` are the first, any that continue it, and the three of coefficients. */
function readRecord(lines: readonly Line[], defaults: readonly number[]): Species {
  const [first] = lines;
  const code = withoutTabs(first.code);
  const slots = [24, 29, 34, 39, ...(/^[A-Za-z]/.test(code.slice(73, 75)) ? [73] : [])];
  const words = lines.slice(1, -3).flatMap(({ code }) => wordsOf(code.replace("&", "")));
  const pairs = [
    ...slots.map((at) => [code.slice(at, at + 2).trim(), code.slice(at + 2, at + 5)]),
    ...words.flatMap((word, index) => index % 2 === 0 ? [[word, words[index + 1] ?? "?"]] : []),
  ];
  const composition = compositionIn(pairs, first);
  // The middle one may run into the place of the fifth element, and a molar mass may follow it.
  const fields = [code.slice(45, 55), code.slice(55, 65), wordsOf(code.slice(65, slots.length > 4 ? 73 : 75))[0] ?? ""];
  const [t_low, t_high, t_mid] = fields.map((field, index) =>
    field.trim() ? numberIn(field) : defaults[[0, 2, 1][index]]
  );
  if (!(t_low < t_high && t_mid >= 0)) {
    throw refusal(
      first.at,
      "columns 46 to 75 of a thermo record hold its low, high and middle temperatures",
      BY_COLUMN,
    );
  }
  const all = lines.slice(-3).flatMap((line, index) => coefficientsIn(line, index < 2 ? 5 : 4));
  const thermo = { t_low, t_mid, t_high, low: all.slice(7), high: all.slice(0, 7) };
  const species = { name: wordsOf(code.slice(0, 24))[0], phase: PHASES[code[44]?.toUpperCase()], composition, thermo };
  // A name that fills its 18 columns touches the date.
  if (species.name.length === 24) species.name = species.name.slice(0, 18);
  places.set(species, first.at);
  return species;
}

/** The records of a THERMO section. Of two for one species the first counts, as in Chemkin. */
export function readThermo(lines: readonly Line[], problems: Problems): Map<string, Species> {
  const given = wordsOf(lines[0]?.code ?? "").map(numberIn);
  const hasDefaults = given.length >= 3 && !given.some(Number.isNaN);
  const found = new Map<string, Species>();
  for (let start = hasDefaults ? 1 : 0; start < lines.length;) {
    let end = start + 4;
    while (lines[end - 4]?.code.endsWith("&")) end++;
    if (end > lines.length) throw refusal(lines[start].at, "this thermo record has fewer than four lines");
    const species = readRecord(lines.slice(start, end), hasDefaults ? given : [300, 1000, 5000]);
    const first = found.get(species.name);
    if (first) {
      const message = `${species.name} has a second record; that on line ${places.get(first)!.line} counts`;
      problems.warn(lines[start].at, message);
    } else found.set(species.name, species);
    start = end;
  }
  return found;
}

export const ckt = defineReader({
  read({ text, file, problems }): unknown {
    const lines = linesOf(text(), file);
    const isAlone = (keyword: string) => ({ code }: Line): boolean =>
      wordsOf(code).length <= 2 && isKeyword(wordsOf(code)[0], keyword);
    const rest = lines.slice(lines.findIndex(isAlone("THERMO")) + 1);
    const end = rest.findIndex(({ code }) => /^\s*END(\s*OF\s*DATA)?$/i.test(code));
    const species = [...readThermo(end < 0 ? rest : rest.slice(0, end), problems).values()];
    if (species.length === 0) throw refusal({ file }, "there is no thermo record in this file");
    return { species, reactions: [] };
  },
});
