/** How Python spells what the tree calls by numpy's names. */

/** From the loosest to the tightest. `**` is apart, since it groups from the right and binds tighter than a sign. */
export const OPERATORS: readonly Readonly<Record<string, string>>[] = [
  { "==": "equal", "!=": "not_equal", "<": "less", "<=": "less_equal", ">": "greater", ">=": "greater_equal" },
  { "+": "add", "-": "subtract" },
  { "*": "multiply", "/": "divide", "//": "floor_divide", "%": "mod" },
];

export const CONSTANTS: ReadonlyMap<string, number> = new Map(Object.entries({
  pi: Math.PI,
  e: Math.E,
  tau: 2 * Math.PI,
  inf: Infinity,
  nan: NaN,
  True: 1,
  False: 0,
}));

export const SYNONYMS: ReadonlyMap<string, string> = new Map(Object.entries({
  absolute: "abs",
  fabs: "abs",
  acos: "arccos",
  asin: "arcsin",
  atan: "arctan",
  atan2: "arctan2",
  acosh: "arccosh",
  asinh: "arcsinh",
  atanh: "arctanh",
  amax: "max",
  amin: "min",
  around: "round",
  rint: "round",
  average: "mean",
  array: "float",
  asarray: "float",
  float64: "float",
  int: "trunc",
  int64: "trunc",
  fix: "trunc",
  deg2rad: "radians",
  rad2deg: "degrees",
  "linalg.norm": "norm",
  pow: "power",
  remainder: "mod",
  true_divide: "divide",
}));

/** Functions that can also be written after their argument, as in `image.sum()`. */
export const METHODS: readonly string[] = "sum prod mean std var min max argmin argmax round clip".split(" ");

/** Those that cannot be names. */
export const KEYWORDS: ReadonlySet<string> = new Set(
  ("None and as assert async await break class continue def del elif else except finally for from global if import " +
    "in is lambda nonlocal not or pass raise return try while with yield").split(" "),
);
