import { parseEquation, type Problems, refusal, suggest } from "../../../spec/mod.ts";
import { KEYWORDS, rateOf, type Reaction, type Units } from "./keywords.ts";
import { isKeyword, type Line, numberIn, places, slashedWords, wordsOf } from "./text.ts";

const UNITS: readonly (readonly [RegExp, Partial<Units>])[] = [
  [/^MOLEC/i, { quantity: "molecules" }],
  [/^MOLE?S?$/i, { quantity: "mol" }],
  [/^CAL/i, { energy: "cal/mol" }],
  [/^KCAL/i, { energy: "kcal/mol" }],
  [/^JOUL/i, { energy: "J/mol" }],
  [/^KJOU/i, { energy: "kJ/mol" }],
  [/^KELV/i, { energy: "K" }],
  [/^EVOL/i, { energy: "eV" }],
];

function withUnit(units: Units, word: string, line: Line): Units {
  const unit = UNITS.find(([pattern]) => pattern.test(word))?.[1];
  if (unit) return { ...units, ...unit };
  const known = "CAL/MOLE, KCAL/MOLE, JOULES/MOLE, KJOULES/MOLE, KELVINS, EVOLTS, MOLES and MOLECULES";
  throw refusal(line.at, `"${word}" is not a unit of reactions`, `The units are ${known}.`);
}

function modify(reaction: Reaction, line: Line, names: ReadonlySet<string>): void {
  const entries = slashedWords(line.code);
  if (!entries) throw refusal(line.at, 'a "/" on this line has no partner');
  for (const { word, given = "" } of entries) {
    const words = wordsOf(given);
    const name = Object.keys(KEYWORDS).find((keyword) => isKeyword(word, keyword));
    const isEfficiency = words.length === 1 && !Number.isNaN(numberIn(given)) && (names.has(word) || !name);
    if (isEfficiency) {
      reaction.efficiencies = { ...reaction.efficiencies, [word]: numberIn(given) };
    } else if (isKeyword(word, "UNITS")) {
      reaction.units = words.reduce((units, word) => withUnit(units, word, line), reaction.units);
    } else if (name) {
      const { counts, named, add } = KEYWORDS[name];
      const numbers = words.slice(named ? 1 : 0).map(numberIn);
      if (numbers.some(Number.isNaN) || counts && !counts.includes(numbers.length)) {
        throw refusal(
          line.at,
          `${name} takes ${named ? "a species and " : ""}${counts?.join(" or ") ?? "only"} numbers between slashes`,
        );
      }
      Object.assign(reaction, add(numbers, reaction, words[0]));
    } else {
      const hint = `${
        suggest(word, Object.keys(KEYWORDS), "Keywords", { most: 99 })
      } A reaction has "=" or "=>" in it.`;
      throw refusal(line.at, `"${word}" is neither a keyword nor a species with its efficiency`, hint);
    }
  }
}

/** As in H + O2 + N2 = HO2 + N2: the one species that comes out of a collision of three as it went in. */
function namedCollider({ reactants, products }: Reaction): string | undefined {
  const both = Object.keys(reactants).filter((name) => Object.hasOwn(products, name));
  const counts = [reactants, products].map((side) => Object.values(side));
  const isOfThree = counts.some((side) => side.reduce((sum, count) => sum + count, 0) === 3);
  return both.length === 1 && isOfThree && counts.flat().every(Number.isInteger) ? both[0] : undefined;
}

/** Checks that its lines add up, and gives Chebyshev's coefficients their shape. */
function finish(reaction: Reaction, problems: Problems): void {
  const fault = (message: string): void => problems.error(places.get(reaction), `${reaction.equation} ${message}`);
  if (reaction.chebyshev) {
    const [rows, columns, ...all] = reaction.chebyshev as number[];
    if (all.length !== rows * columns || !(rows >= 1 && columns >= 1)) {
      return fault(`has ${all.length} Chebyshev coefficients, not ${rows} × ${columns}`);
    }
    reaction.chebyshev = Array.from({ length: rows }, (_, row) => all.slice(row * columns, (row + 1) * columns));
  } else if (reaction.falloff && !reaction.low && !reaction.high && !reaction.plog) {
    fault("falls off, so it needs LOW or HIGH");
  } else if (!reaction.falloff && (reaction.low || reaction.high)) {
    fault("has LOW or HIGH, so it needs (+M) on each side");
  }
  if (reaction.efficiencies && !reaction.third_body) fault("has efficiencies, so it needs a third body");
}

/** `head` is the REACTIONS line, if there is one. */
export function readReactions(
  head: Line | undefined,
  lines: readonly Line[],
  names: ReadonlySet<string>,
  phase: Reaction["phase"],
  problems: Problems,
): Reaction[] {
  const settings = wordsOf(head?.code ?? "").slice(1);
  const units = settings.filter((word) => !/^(MWON|MWOFF|NONCON)$/i.test(word))
    .reduce((units, word) => withUnit(units, word, head!), { energy: "cal/mol", quantity: "mol" });
  const motzWise = settings.findLast((word) => /^MWO/i.test(word))?.toUpperCase();
  const reactions: Reaction[] = [];
  /** Undefined after a faulty equation, whose further lines are passed over. */
  let current: Reaction | undefined;
  for (const [index, line] of continued(lines).entries()) {
    problems.attempt(() => {
      if (!line.code.includes("=") || line.code.endsWith("/")) {
        if (index === 0) {
          throw refusal(
            line.at,
            "this is not a reaction",
            'A reaction reads like "H + O2 = OH + O  1.0E14  0.0  15000".',
          );
        }
        return current && modify(current, line, names);
      }
      current = undefined;
      const words = wordsOf(line.code);
      const [numbers, equation] = [words.slice(-3).map(numberIn), words.slice(0, -3).join(" ")];
      if (numbers.some(Number.isNaN) || equation === "") {
        throw refusal(
          line.at,
          "a reaction ends with the three numbers A, b and E",
          "Part them by blanks, and write decimal points.",
        );
      }
      const sides = parseEquation(equation, names);
      if (!sides) {
        throw refusal(
          line.at,
          `"${equation}" is not an equation`,
          'Join species by "+", and give M or (+M) on both sides or on neither.',
        );
      }
      reactions.push(current = { equation, phase, ...sides, rate: rateOf(numbers), units });
      places.set(current, line.at);
    });
  }
  for (const reaction of reactions) {
    if (reaction.sticking && motzWise) reaction.motz_wise ??= motzWise === "MWON";
    finish(reaction, problems);
    const collider = phase === "gas" && !reaction.third_body && namedCollider(reaction);
    if (collider) Object.assign(reaction, { third_body: collider });
  }
  return reactions;
}

/** A line that ends in `&` goes on in the next. */
function continued(lines: readonly Line[]): Line[] {
  const joined: Line[] = [];
  for (const line of lines) {
    const last = joined.at(-1);
    if (last?.code.endsWith("&")) joined[joined.length - 1] = { ...last, code: last.code.slice(0, -1) + line.code };
    else joined.push(line);
  }
  return joined;
}

/** Every species that a reaction's lines name. */
export function namesUsedBy(reaction: Reaction): string[] {
  const { reactants, products, efficiencies, orders, reverse_orders, coverage = [], third_body = "M" } = reaction;
  const keys = [reactants, products, efficiencies, orders, reverse_orders].flatMap((counts) =>
    Object.keys(counts ?? {})
  );
  return [...new Set([...keys, ...coverage.map(({ species }) => species), ...third_body === "M" ? [] : [third_body]])];
}
