import type { Equation } from "../../../spec/mod.ts";

/** k = A T^b exp(-E/RT), in the reaction's `units`. */
interface Rate {
  A: number;
  b: number;
  E: number;
}

export interface Units {
  energy: string;
  quantity: string;
}

export interface Reaction extends Equation {
  equation: string;
  phase: "gas" | "surface";
  rate: Rate;
  units: Units;
  efficiencies?: Record<string, number>;
  coverage?: { species: string; eta: number; mu: number; epsilon: number }[];
  /** What further keywords add. */
  [key: string]: unknown;
}

export const rateOf = ([A, b, E]: readonly number[]): Rate => ({ A, b, E });

function appended(reaction: Reaction, key: string, ...items: unknown[]): object {
  return { [key]: [...reaction[key] as unknown[] ?? [], ...items] };
}

interface Keyword {
  /** How many numbers it may have; any, if not given. */
  readonly counts?: readonly number[];
  /** A species stands before the numbers. */
  readonly named?: boolean;
  add(numbers: number[], reaction: Reaction, species: string): object;
}

const flag = (added: object): Keyword => ({ counts: [0], add: () => added });
const list = (key: string, ...counts: number[]): Keyword => ({ counts, add: (numbers) => ({ [key]: numbers }) });
const rate = (key: string): Keyword => ({ counts: [3], add: (numbers) => ({ [key]: rateOf(numbers) }) });
const order = (key: string): Keyword => ({
  counts: [1],
  named: true,
  add: ([order], reaction, species) => ({ [key]: { ...reaction[key] as object, [species]: order } }),
});

/** What the lines after a reaction add to it. */
export const KEYWORDS: Readonly<Record<string, Keyword>> = {
  DUP: flag({ duplicate: true }),
  DUPLICATE: flag({ duplicate: true }),
  STICK: flag({ sticking: true }),
  MWON: flag({ motz_wise: true }),
  MWOFF: flag({ motz_wise: false }),
  LOW: rate("low"),
  HIGH: rate("high"),
  REV: rate("reverse"),
  TROE: list("troe", 3, 4),
  SRI: list("sri", 3, 5),
  LT: list("landau_teller", 2),
  RLT: list("reverse_landau_teller", 2),
  TCHEB: list("chebyshev_temperatures", 2),
  PCHEB: list("chebyshev_pressures", 2),
  CHEB: { add: (numbers, reaction) => appended(reaction, "chebyshev", ...numbers) },
  PLOG: {
    counts: [4],
    add: ([pressure, ...rest], reaction) => appended(reaction, "plog", { pressure, ...rateOf(rest) }),
  },
  FORD: order("orders"),
  RORD: order("reverse_orders"),
  COV: {
    counts: [3],
    named: true,
    add: ([eta, mu, epsilon], reaction, species) => appended(reaction, "coverage", { species, eta, mu, epsilon }),
  },
};
