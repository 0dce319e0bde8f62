/** A chemical equation as Chemkin writes it. */
export interface Equation {
  readonly reactants: Record<string, number>;
  readonly products: Record<string, number>;
  readonly reversible: boolean;
  /** `M`, or the one species that stands in `(+AR)`. */
  readonly third_body?: string;
  /** The third body stands in brackets. */
  readonly falloff?: boolean;
}

type Term = readonly [name: string, count: number];
type Names = { has(name: string): boolean };

const MOST_LENGTH = 1000;

/** A name may hold `+` and start with digits, so each way of cutting the side is tried, with the longest names first. */
function termsOf(side: string, names: Names, guess: boolean): Term[] | undefined {
  const isName = (name: string): boolean => names.has(name) || /^(M|HV)$/i.test(name);
  const termOf = (text: string, guess: boolean): Term | undefined => {
    if (isName(text)) return [text, 1];
    const digits = /^[\d.]*/.exec(text)![0].length;
    for (let cut = 1; cut <= digits; cut++) {
      if (isName(text.slice(cut)) && Number(text.slice(0, cut)) > 0) {
        return [text.slice(cut), Number(text.slice(0, cut))];
      }
    }
    if (!guess || !/^[^+=<>]+\+?$/.test(text) || digits === text.length) return undefined;
    // The digit of 1-C4H8 is no count.
    const count = Number(text.slice(0, digits));
    return count > 0 && !/[-,]/.test(text[digits]) ? [text.slice(digits), count] : [text, 1];
  };
  const tails = new Map<number, Term[] | undefined>();
  const from = (start: number): Term[] | undefined => {
    if (tails.has(start)) return tails.get(start);
    tails.set(start, undefined);
    for (let end = side.length; end > start; end = side.lastIndexOf("+", end - 1)) {
      const term = termOf(side.slice(start, end), guess);
      const rest = term && (end === side.length ? [] : from(end + 1));
      if (rest) return tails.set(start, [term, ...rest]).get(start);
    }
  };
  return from(0);
}

function readSides(sides: readonly string[], reversible: boolean, names: Names, guess: boolean): Equation | undefined {
  const bodies = sides.map((side) => /\(\+(.+)\)$/.exec(side)?.[1]);
  const falloff = bodies[0] !== undefined && bodies[0].toUpperCase() === bodies[1]?.toUpperCase();
  if (!falloff && bodies.some((body) => body?.toUpperCase() === "M")) return undefined;
  const terms = sides.map((side) => termsOf(falloff ? side.slice(0, -bodies[0]!.length - 3) : side, names, guess));
  if (!terms[0] || !terms[1]) return undefined;
  const isBody = ([name]: Term): boolean => /^M$/i.test(name) && !names.has(name);
  if (terms[0].some(isBody) !== terms[1].some(isBody)) return undefined;
  const [reactants, products] = terms.map((side) => {
    const counts = new Map<string, number>();
    for (const [name, count] of side!) {
      if (names.has(name) || !/^(M|HV)$/i.test(name)) counts.set(name, (counts.get(name) ?? 0) + count);
    }
    return Object.fromEntries(counts);
  });
  const body = falloff ? bodies[0]!.replace(/^m$/, "M") : terms[0].some(isBody) ? "M" : undefined;
  return { reactants, products, reversible, ...body && { third_body: body }, ...falloff && { falloff } };
}

/** Undefined if the text is no equation. Known names are preferred, and the others are guessed at. */
export function parseEquation(text: string, names: Names): Equation | undefined {
  const bare = text.replace(/\s+/g, "");
  if (bare.length > MOST_LENGTH) return undefined;
  for (const guess of [false, true]) {
    // A name may hold "=" too.
    for (const { 0: arrow, index } of bare.matchAll(/<=>|=>|=/g)) {
      const sides = [bare.slice(0, index), bare.slice(index + arrow.length)];
      const equation = readSides(sides, arrow !== "=>", names, guess);
      if (equation) return equation;
    }
  }
}

/** Each species of a reaction with its count, which is negative for a reactant. */
export function changesOf({ reactants, products }: Pick<Equation, "reactants" | "products">): Term[] {
  return [...Object.entries(reactants).map(([name, count]): Term => [name, -count]), ...Object.entries(products)];
}

/** For each element that a reaction does not conserve, how much there is on its left and on its right. */
export function imbalanceOf(
  equation: Pick<Equation, "reactants" | "products">,
  contentOf: (species: string) => Readonly<Record<string, number>>,
): string[] {
  const totals = new Map<string, [number, number]>();
  for (const [name, change] of changesOf(equation)) {
    for (const [element, count] of Object.entries(contentOf(name))) {
      if (!totals.has(element)) totals.set(element, [0, 0]);
      totals.get(element)![change < 0 ? 0 : 1] += Math.abs(change) * count;
    }
  }
  // Lumped reactions give their counts to a few decimals.
  return [...totals].filter(([, [left, right]]) => Math.abs(left - right) > 1e-4 * Math.max(1, Math.abs(left + right)))
    .map(([element, sides]) =>
      `${element} is ${sides.map((sum) => Number(sum.toPrecision(8))).join(" on the left and ")} on the right`
    );
}
