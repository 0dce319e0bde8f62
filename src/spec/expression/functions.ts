/** A number, or a flat list of them. True is 1 and false is 0. */
export type Value = number | ArrayLike<number>;

export interface Operation {
  readonly least: number;
  readonly most: number;
  apply(args: readonly Value[]): Value;
}

/** Works item by item on lists, pairing a number with every item. */
function each(formula: (...args: number[]) => number | boolean, least = formula.length): Operation {
  return {
    least,
    most: formula.length,
    apply(args): Value {
      const lists = args.filter((arg) => typeof arg !== "number");
      if (lists.length === 0) return Number(formula(...args as number[]));
      const [{ length }] = lists;
      const other = lists.find((list) => list.length !== length);
      if (other) throw new RangeError(`a list of ${length} cannot be paired with a list of ${other.length}`);
      const items = args.map(() => 0);
      return new Float64Array(length).map((_, at) => {
        for (let index = 0; index < args.length; index++) {
          const arg = args[index];
          items[index] = typeof arg === "number" ? arg : arg[at];
        }
        return Number(formula(...items));
      });
    },
  };
}

function joined(args: readonly Value[]): Float64Array {
  const parts = args.map((arg) => typeof arg === "number" ? [arg] : arg);
  const all = new Float64Array(parts.reduce((sum, { length }) => sum + length, 0));
  let at = 0;
  for (const part of parts) {
    all.set(part, at);
    at += part.length;
  }
  return all;
}

/** Makes one number of all the items of up to `most` arguments. */
function over(formula: (items: Float64Array) => number, most = 1): Operation {
  return { least: 1, most, apply: (args) => formula(joined(args)) };
}

const sum = (items: Float64Array): number => items.reduce((total, item) => total + item, 0);
const mean = (items: Float64Array): number => sum(items) / items.length;
const max = (items: Float64Array): number => items.reduce((a, b) => Math.max(a, b), -Infinity);
const min = (items: Float64Array): number => items.reduce((a, b) => Math.min(a, b), Infinity);

const placeOf = (value: number, items: Float64Array): number =>
  items.findIndex((item) => item === value || Number.isNaN(item));

function variance(items: Float64Array): number {
  const middle = mean(items);
  return mean(items.map((item) => (item - middle) ** 2));
}

function median(items: Float64Array): number {
  // A typed array sorts NaN last.
  if (Number.isNaN(items.sort().at(-1))) return NaN;
  return (items[items.length - 1 >> 1] + items[items.length >> 1]) / 2;
}

/** With the sign of the divisor. */
function mod(a: number, b: number): number {
  const rest = a % b;
  return rest !== 0 && rest < 0 !== b < 0 ? rest + b : rest;
}

/** Halves go to the even neighbour. */
function round(x: number, digits: number): number {
  const scale = 10 ** Math.abs(digits ?? 0);
  const scaled = digits < 0 ? x / scale : x * scale;
  const whole = Math.abs(scaled % 1) === 0.5 ? 2 * Math.round(scaled / 2) : Math.round(scaled);
  return digits < 0 ? whole * scale : whole / scale;
}

const same = (x: number): number => x;

const ITEMWISE: Readonly<Record<string, (...args: number[]) => number | boolean>> = {
  add: (a, b) => a + b,
  subtract: (a, b) => a - b,
  multiply: (a, b) => a * b,
  divide: (a, b) => a / b,
  floor_divide: (a, b) => b === 0 ? a / b : Math.round((a - mod(a, b)) / b),
  mod,
  fmod: (a, b) => a % b,
  power: (a, b) => a === 1 ? 1 : a ** b,
  negative: (x) => -x,
  equal: (a, b) => a === b,
  not_equal: (a, b) => a !== b,
  less: (a, b) => a < b,
  less_equal: (a, b) => a <= b,
  greater: (a, b) => a > b,
  greater_equal: (a, b) => a >= b,
  logical_not: (x) => x === 0,
  logical_and: (a, b) => a !== 0 && b !== 0,
  logical_or: (a, b) => a !== 0 || b !== 0,
  // On 32-bit integers.
  bitwise_and: (a, b) => a & b,
  bitwise_or: (a, b) => a | b,
  bitwise_xor: (a, b) => a ^ b,
  invert: (x) => ~x,
  left_shift: (a, b) => a << b,
  right_shift: (a, b) => a >> b,
  where: (test, yes, no) => test !== 0 ? yes : no,
  clip: (x, low, high) => Math.min(Math.max(x, low), high),
  maximum: Math.max,
  minimum: Math.min,
  abs: Math.abs,
  sign: Math.sign,
  floor: Math.floor,
  ceil: Math.ceil,
  trunc: Math.trunc,
  float: same,
  float32: Math.fround,
  square: (x) => x * x,
  sqrt: Math.sqrt,
  cbrt: Math.cbrt,
  hypot: Math.hypot,
  exp: Math.exp,
  exp2: (x) => 2 ** x,
  expm1: Math.expm1,
  log: Math.log,
  log2: Math.log2,
  log10: Math.log10,
  log1p: Math.log1p,
  sin: Math.sin,
  cos: Math.cos,
  tan: Math.tan,
  arcsin: Math.asin,
  arccos: Math.acos,
  arctan: Math.atan,
  arctan2: Math.atan2,
  sinh: Math.sinh,
  cosh: Math.cosh,
  tanh: Math.tanh,
  arcsinh: Math.asinh,
  arccosh: Math.acosh,
  arctanh: Math.atanh,
  sinc: (x) => x === 0 ? 1 : Math.sin(Math.PI * x) / (Math.PI * x),
  radians: (x) => x * (Math.PI / 180),
  degrees: (x) => x * (180 / Math.PI),
  isnan: (x) => Number.isNaN(x),
  isinf: (x) => Math.abs(x) === Infinity,
  isfinite: (x) => Number.isFinite(x),
  nan_to_num: (x) => Math.min(Math.max(x || 0, -Number.MAX_VALUE), Number.MAX_VALUE),
};

/** Everything that an expression can do, under numpy's names and with numpy's results. */
export const FUNCTIONS: ReadonlyMap<string, Operation> = new Map([
  ...Object.entries(ITEMWISE).map(([name, formula]) => [name, each(formula)] as const),
  ["round", each(round, 1)],
  ["list", { least: 1, most: Infinity, apply: joined }],
  ["len", over(({ length }) => length)],
  ["sum", over(sum)],
  ["prod", over((items) => items.reduce((product, item) => product * item, 1))],
  ["mean", over(mean)],
  ["median", over(median)],
  ["var", over(variance)],
  ["std", over((items) => Math.sqrt(variance(items)))],
  ["norm", over((items) => Math.sqrt(sum(items.map((item) => item * item))))],
  ["max", over(max, Infinity)],
  ["min", over(min, Infinity)],
  ["argmax", over((items) => placeOf(max(items), items))],
  ["argmin", over((items) => placeOf(min(items), items))],
]);
