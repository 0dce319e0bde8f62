import { callOf, type Expression, ExpressionError, nameOf, numberOf } from "./tree.ts";

/** One part of a CALC. With `into` it is an assignment, and otherwise the result. */
export interface CalcStatement {
  readonly into?: string;
  readonly value: Expression;
}

type Build = (...args: Expression[]) => Expression;

/** EPICS's own limit, which also bounds the nesting. */
const MOST_CHARACTERS = 159;

const call = (name: string): Build => (...args) => callOf(name, ...args);
const whole = (x: Expression): Expression => callOf("trunc", x);
const calls = (names: Record<string, string>): Record<string, Build> =>
  Object.fromEntries(Object.entries(names).map(([word, name]) => [word, call(name)]));

/** From the loosest to the tightest. All group from the left, and a sign binds tighter than any. */
const OPERATORS: readonly Record<string, Build>[] = [
  calls({ "||": "logical_or", "|": "bitwise_or", OR: "bitwise_or", XOR: "bitwise_xor" }),
  {
    ...calls({ "&&": "logical_and", "&": "bitwise_and", AND: "bitwise_and", "<<": "left_shift", ">>": "right_shift" }),
    ">>>": (a, b) =>
      callOf(
        "floor_divide",
        callOf("mod", whole(a), numberOf(2 ** 32)),
        callOf("exp2", callOf("bitwise_and", b, numberOf(31))),
      ),
  },
  calls({
    "=": "equal",
    "==": "equal",
    "#": "not_equal",
    "!=": "not_equal",
    "<": "less",
    "<=": "less_equal",
    ">": "greater",
    ">=": "greater_equal",
  }),
  calls({ "+": "add", "-": "subtract" }),
  { ...calls({ "*": "multiply", "/": "divide" }), "%": (a, b) => callOf("fmod", whole(a), whole(b)) },
  calls({ "^": "power", "**": "power" }),
];

/** These need no brackets around their argument. */
const UNARY: Record<string, Build> = {
  ...calls({
    "-": "negative",
    "!": "logical_not",
    "~": "invert",
    NOT: "invert",
    SQR: "sqrt",
    LOG: "log10",
    LOGE: "log",
    LN: "log",
  }),
  ...calls({ ASIN: "arcsin", ACOS: "arccos", ATAN: "arctan" }),
  ...Object.fromEntries(
    "abs sqrt exp ceil floor sin cos tan sinh cosh tanh isinf".split(" ").map((
      name,
    ) => [name.toUpperCase(), call(name)]),
  ),
  NINT: (x) => whole(callOf("add", x, callOf("multiply", callOf("sign", x), numberOf(0.5)))),
};

const ofAll = (over: string, test: string): Build => (...args) => callOf(over, callOf(test, callOf("list", ...args)));

/** Each with the count of its arguments, if that is fixed. */
const FUNCTIONS: Record<string, readonly [Build, number?]> = {
  MIN: [call("min")],
  MAX: [call("max")],
  FINITE: [ofAll("min", "isfinite")],
  ISNAN: [ofAll("max", "isnan")],
  FMOD: [call("fmod"), 2],
  // The other way round from C's.
  ATAN2: [(x, y) => callOf("arctan2", y, x), 2],
};

const CONSTANTS: Record<string, number> = {
  PI: Math.PI,
  D2R: Math.PI / 180,
  R2D: 180 / Math.PI,
  INF: Infinity,
  NAN: NaN,
};

let token: RegExp | undefined;

/** Words need no space between them, so the longest that fits is taken. */
function tokenPattern(): RegExp {
  const words = [...OPERATORS, UNARY, FUNCTIONS, CONSTANTS].flatMap(Object.keys).concat("VAL", "RNDM", ":=")
    .sort((a, b) => b.length - a.length).map(RegExp.escape);
  return new RegExp(String.raw`0X[\dA-F]+|(?:\d+\.?\d*|\.\d+)(?:E[-+]?\d+)?|${words.join("|")}|\S`, "g");
}

/** The statements of an EPICS CALC, in order. Its names are A to U, VAL and RNDM. Throws an ExpressionError. */
export function parseCalc(source: string): CalcStatement[] {
  if (source.length > MOST_CHARACTERS) {
    throw new ExpressionError(`it is above the limit of ${MOST_CHARACTERS} characters`, 0);
  }
  const tokens = [...source.toUpperCase().matchAll(token ??= tokenPattern())];
  let at = 0;
  const peek = (ahead = 0): string => tokens[at + ahead]?.[0] ?? "";
  const next = (): string => tokens[at++][0];
  const take = (text: string): boolean => {
    const isNext = peek() === text;
    if (isNext) at++;
    return isNext;
  };
  const refusal = (wanted: string): ExpressionError =>
    new ExpressionError(
      `${wanted} is expected ${peek() ? `in place of "${peek()}"` : "at the end"}`,
      tokens[at]?.index ?? source.length,
    );
  const expect = (text: string): void => {
    if (!take(text)) throw refusal(text ? `"${text}"` : "an operator");
  };

  function conditional(): Expression {
    const test = binary(0);
    if (!take("?")) return test;
    const yes = conditional();
    expect(":");
    return callOf("where", test, yes, conditional());
  }

  function binary(level: number): Expression {
    if (level === OPERATORS.length) return operand();
    let left = binary(level + 1);
    while (peek() in OPERATORS[level]) left = OPERATORS[level][next()](left, binary(level + 1));
    return left;
  }

  function operand(): Expression {
    const word = peek();
    if (!(word in UNARY || word in FUNCTIONS || word in CONSTANTS || /^(\.?\d.*|[(A-U]|VAL|RNDM)$/.test(word))) {
      throw refusal("a value");
    }
    at++;
    if (word in UNARY) return UNARY[word](operand());
    if (word in CONSTANTS) return numberOf(CONSTANTS[word]);
    if (/^\.?\d/.test(word)) return numberOf(word.startsWith("0X") ? Number(word) | 0 : Number(word));
    if (word !== "(" && !(word in FUNCTIONS)) return nameOf(word);
    if (word !== "(") expect("(");
    const [build, count] = FUNCTIONS[word] ?? [(inner: Expression) => inner, 1];
    const args = [conditional()];
    while (count === undefined ? peek() === "," : args.length < count) {
      expect(",");
      args.push(conditional());
    }
    expect(")");
    return build(...args);
  }

  const statements: CalcStatement[] = [];
  do {
    const into = peek(1) === ":=" && /^[A-U]$/.test(peek()) ? next() : undefined;
    if (into) expect(":=");
    statements.push({ into, value: conditional() });
  } while (take(";"));
  expect("");
  if (statements.filter(({ into }) => !into).length !== 1) {
    throw new ExpressionError("exactly one of its parts must give a result, and the others must assign", 0);
  }
  return statements;
}
