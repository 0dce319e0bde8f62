/** Units of measure: their syntax, their sizes, and conversion between them. */

/** Powers of metre, gram, second, ampere, kelvin, mole, candela and radian. */
type Dimensions = readonly number[];
/** The first name is the one that is written. Then its size in the units above, and where its zero lies in them. */
type Definition = readonly [names: string, size: number, dimensions: Dimensions, zero?: number];

const FORCE = [1, 1, -2];
const ENERGY = [2, 1, -2];
const PRESSURE = [-1, 1, -2];
const TIME = [0, 0, 1];
const TEMPERATURE = [0, 0, 0, 0, 1];
const ANGLE = [0, 0, 0, 0, 0, 0, 0, 1];
/** In grams, and in metres a second squared; both are exact by definition. */
const [POUND, GRAVITY] = [453.59237, 9.80665];

/**
 * Plain data, since the Python package that models import reads the same table. A table's header is told to be units by
 * its words, so those that often name a column (`a`, `c`, `G`, `H`, `pH`, `lat`, `counts`) are left out.
 */
export const UNIT_TABLE: {
  readonly prefixes: readonly (readonly [names: string, exponent: number])[];
  readonly prefixed: readonly Definition[];
  readonly plain: readonly Definition[];
} = {
  // deno-fmt-ignore
  prefixes: [
    ["P peta", 15], ["T tera", 12], ["G giga", 9], ["M mega", 6], ["k kilo", 3], ["h hecto", 2], ["da deca", 1],
    ["d deci", -1], ["c centi", -2], ["m milli", -3], ["u µ μ micro", -6], ["n nano", -9], ["p pico", -12],
    ["f femto", -15], ["a atto", -18],
  ],
  prefixed: [
    ["m meter meters metre metres", 1, [1]],
    ["g gram grams gramme grammes", 1, [0, 1]],
    ["s sec second seconds", 1, TIME],
    ["A ampere amperes amp amps Amp Amps", 1, [0, 0, 0, 1]],
    ["K kelvin kelvins degK degree_kelvin", 1, TEMPERATURE],
    ["mol mole moles", 1, [0, 0, 0, 0, 0, 1]],
    ["cd candela candelas", 1, [0, 0, 0, 0, 0, 0, 1]],
    ["rad radian radians", 1, ANGLE],
    ["Hz hertz", 1, [0, 0, -1]],
    ["N newton newtons", 1e3, FORCE],
    ["Pa pascal pascals", 1e3, PRESSURE],
    ["bar bars", 1e8, PRESSURE],
    ["J joule joules", 1e3, ENERGY],
    ["eV electronvolt electronvolts", 1.602176634e-16, ENERGY],
    ["cal calorie calories", 4184, ENERGY],
    ["W watt watts", 1e3, [2, 1, -3]],
    ["C coulomb coulombs", 1, [0, 0, 1, 1]],
    ["V volt volts", 1e3, [2, 1, -3, -1]],
    ["ohm ohms Ohm Ohms Ω", 1e3, [2, 1, -3, -2]],
    ["F farad farads", 1e-3, [-2, -1, 4, 2]],
    ["T tesla teslas", 1e3, [0, 1, -2, -1]],
    ["Wb weber webers", 1e3, [2, 1, -2, -1]],
    ["henry henrys", 1e3, [2, 1, -2, -2]],
    ["Sv sievert sieverts", 1, [2, 0, -2]],
    ["lm lumen lumens", 1, [0, 0, 0, 0, 0, 0, 1, 2]],
    ["lx lux", 1, [-2, 0, 0, 0, 0, 0, 1, 2]],
    ["yr yrs year years", 31_557_600, TIME],
    ["L l liter liters litre litres", 1e-3, [3]],
    ["M molar", 1e3, [-3, 0, 0, 0, 0, 1]],
  ],
  plain: [
    ["min mins minute minutes", 60, TIME],
    ["hr h hrs hour hours", 3600, TIME],
    ["day d days", 86_400, TIME],
    ["week weeks", 604_800, TIME],
    ["micron microns", 1e-6, [1]],
    ["Å Å angstrom angstroms Angstrom", 1e-10, [1]],
    ["in inch inches", 0.0254, [1]],
    ["ft foot feet", 0.3048, [1]],
    ["yd yard yards", 0.9144, [1]],
    ["mi mile miles", 1609.344, [1]],
    ["AU astronomical_unit", 149_597_870_700, [1]],
    ["ha hectare hectares", 1e4, [2]],
    ["acre acres", 4046.8564224, [2]],
    ["tonne tonnes", 1e6, [0, 1]],
    ["lb lbm pound pounds", POUND, [0, 1]],
    ["oz ounce ounces", POUND / 16, [0, 1]],
    ["ton tons", POUND * 2000, [0, 1]],
    ["amu", 1.66053906660e-24, [0, 1]],
    ["dyn dyne dynes", 0.01, FORCE],
    ["lbf pound_force", POUND * GRAVITY, FORCE],
    ["atm atmosphere atmospheres", 101_325e3, PRESSURE],
    ["psi", POUND * GRAVITY / 0.0254 ** 2, PRESSURE],
    ["Torr torr", 101_325e3 / 760, PRESSURE],
    ["erg ergs", 1e-4, ENERGY],
    ["BTU", 1_055_055.85262, ENERGY],
    ["hp horsepower", 550 * 0.3048 * POUND * GRAVITY, [2, 1, -3]],
    ["degC °C celsius Celsius cel celcius degree_celsius degree_Celsius", 1, TEMPERATURE, 273.15],
    ["degF °F fahrenheit farenheit degree_fahrenheit degree_Fahrenheit", 5 / 9, TEMPERATURE, 459.67 * 5 / 9],
    ["degR rankine", 5 / 9, TEMPERATURE],
    ["ΔK", 1, TEMPERATURE],
    ["ΔdegC Δ°C", 1, TEMPERATURE],
    ["ΔdegF Δ°F", 5 / 9, TEMPERATURE],
    ["deg ° degree degrees", Math.PI / 180, ANGLE],
    ["arcmin", Math.PI / 10_800, ANGLE],
    ["arcsec", Math.PI / 648_000, ANGLE],
    ["sr steradian steradians", 1, ANGLE.map((power) => 2 * power)],
    ["% percent", 0.01, []],
    ["ppm", 1e-6, []],
  ],
};

export interface Unit {
  /** Each symbol as it is written, with its power, in order of first use. */
  readonly factors: ReadonlyMap<string, number>;
  readonly size: number;
  readonly dimensions: Dimensions;
  readonly zero: number;
}

/** `value * scale + offset` */
export interface Conversion {
  readonly scale: number;
  readonly offset: number;
}

let symbols: Map<string, readonly [written: string, size: number, Dimensions, zero: number]> | undefined;

function symbolTable(): NonNullable<typeof symbols> {
  const table: typeof symbols = new Map();
  const add = ([names, size, dimensions, zero = 0]: Definition, prefixes = "", exponent = 0): void => {
    const written = prefixes.split(" ")[0] + names.split(" ")[0];
    for (const prefix of prefixes.split(" ")) {
      for (const name of names.split(" ")) table.set(prefix + name, [written, size * 10 ** exponent, dimensions, zero]);
    }
  };
  const { prefixes, prefixed, plain } = UNIT_TABLE;
  for (const unit of prefixed) for (const [names, exponent] of prefixes) add(unit, names, exponent);
  // Last, so that "min" and "cd" are not taken for a prefix and a unit.
  for (const unit of [...prefixed, ...plain]) add(unit);
  return table;
}

const TOKEN = /(?:\*\*|\^)\s*(?:\(\s*-?[\d.]+(?:\/\d+)?\s*\)|[-+]?[\d.]+)|[\p{L}°%_]+|-?\d+|\S/gu;

function factorsIn(text: string): Map<string, number> | undefined {
  const tokens = text.match(TOKEN) ?? [];
  const factors = new Map<string, number>();
  let at = 0;
  const product = (): [string, number][] | undefined => {
    const found: [string, number][] = [];
    do {
      const sign = tokens[at] === "/" ? -1 : 1;
      if (sign < 0 || at > 0 && /^[*·]$/.test(tokens[at])) at++;
      const token = tokens[at++];
      const symbol = symbols!.get(token);
      const base = token === "(" ? product() : token === "1" ? [] : symbol && [[symbol[0], 1] as [string, number]];
      if (!base || token === "(" && tokens[at++] !== ")") return undefined;
      const isPower = token !== "1" && /^(\*\*|\^|-?\d)./.test(`${tokens[at]} `);
      const [above, below = 1] = isPower ? tokens[at++].replace(/[*^()\s]/g, "").split("/").map(Number) : [1];
      if (!Number.isFinite(above / below)) return undefined;
      for (const [name, power] of base) found.push([name, sign * power * above / below]);
    } while (at < tokens.length && tokens[at] !== ")");
    return found;
  };
  const all = product();
  if (!all || at < tokens.length) return undefined;
  for (const [name, power] of all) factors.set(name, (factors.get(name) ?? 0) + power);
  return factors;
}

function unitOf(all: ReadonlyMap<string, number>): Unit {
  const factors = new Map([...all].filter(([, power]) => power !== 0));
  const dimensions = ANGLE.map(() => 0);
  let size = 1;
  let zero = 0;
  for (const [name, power] of factors) {
    const [, ownSize, ownDimensions, ownZero] = symbols!.get(name)!;
    size *= ownSize ** power;
    ownDimensions.forEach((own, axis) => dimensions[axis] += own * power);
    // In a product, such as degC*day, a temperature is a difference.
    if (factors.size === 1 && power === 1) zero = ownZero;
  }
  return { factors, size, dimensions, zero };
}

const MOST_LENGTH = 200;
const MOST_KEPT = 1000;
const parsed = new Map<string, Unit | undefined>();

/** Reads `g/cm**2`, `kg ha-1` or `m^2`. Undefined if it is not a unit; empty text and `n/a` are the unit of a count. */
export function parseUnit(text: string): Unit | undefined {
  if (!parsed.has(text)) {
    symbols ??= symbolTable();
    if (parsed.size >= MOST_KEPT) parsed.clear();
    const isNone = /^\s*(|n\/a|-|dimensionless)\s*$/.test(text);
    const factors = isNone ? new Map() : text.length <= MOST_LENGTH ? factorsIn(text) : undefined;
    parsed.set(text, factors && unitOf(factors));
  }
  return parsed.get(text);
}

/** One spelling for each unit: `g/s` is `g*(s**-1)`, and `d` is `day`. Text that is no unit stays as it is. */
export function writeUnit(text: string): string {
  const factors = [...parseUnit(text)?.factors ?? [[text, 1] as const]];
  return factors.map(([name, power]) =>
    power === 1 ? name : factors.length === 1 ? `${name}**${power}` : `(${name}**${power})`
  ).join("*");
}

/** How to get from one unit to the other; undefined if they measure different things, or one is not known. */
export function conversionBetween(from: string, to: string): Conversion | undefined {
  if (from === to) return { scale: 1, offset: 0 };
  const [a, b] = [parseUnit(from), parseUnit(to)];
  if (!a || !b || a.dimensions.some((power, axis) => Math.abs(power - b.dimensions[axis]) > 1e-9)) return undefined;
  // A ratio that is round in decimal comes out exactly so, and any other keeps all its digits.
  const tidy = (exact: number): number => {
    const round = Number(exact.toPrecision(12));
    return Math.abs(round - exact) <= 4 * Number.EPSILON * Math.abs(exact) ? round : exact;
  };
  return { scale: tidy(a.size / b.size), offset: Number(((a.zero - b.zero) / b.size).toPrecision(14)) };
}

/** Divides where that is exact, so that 9 mm is 0.009 m and not 0.009000000000000001. */
export function convert(value: number, { scale, offset }: Conversion): number {
  const inverse = Math.round(1 / scale);
  const scaled = inverse > 1 && Math.abs(inverse * scale - 1) < 1e-15 ? value / inverse : value * scale;
  return offset === 0 ? scaled : scaled + offset;
}
