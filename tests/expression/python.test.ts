import assert from "node:assert/strict";
import * as fc from "fast-check";
import { FUNCTIONS } from "../../src/spec/expression/functions.ts";
import {
  evaluate,
  type Expression,
  ExpressionError,
  parsePython,
  parsePythonFunction,
  writePython,
} from "../../src/spec/mod.ts";
import { testWith } from "../support/needs.ts";
import { runPython } from "../support/python.ts";

const SEEDED = { seed: 1, numRuns: 500 };
const POINTS = [[0.5, 2], [-7.25, 3], [2.5, -0.75], [0, 1], [4, 4]];
const LIST = [3, -1, 4, 1.5];

const BODIES = [
  ...`-a ** 2 + 2 ** -b ** 2
a - b - 1 + a / b / 2 * 1_0.5e-1
a // b + a % b + .5 + 0x10
-1 < a <= b != 3
(a and b) + (a or b) * (not a)
a if a > b else b if b > 2 else -1
round(a) + np.round(a / 7, 2) + int(a) + abs(a) + max(a, b, 1) + min([a, b])
np.where(v > a, v, b).sum() + np.clip(a, -1, b) + (v * v).max() + len(v)
np.linalg.norm(np.array([a, b])) + math.atan2(a, b) + np.pi * math.e + np.mean((a, b))`.split("\n"),
  ...[...FUNCTIONS].filter(([name]) => !["list", "len", "float", "norm"].includes(name))
    .map(([name, { least }]) => {
      // numpy takes only integers for these.
      const given = /^bitwise_|_shift$|^invert$/.test(name) ? ["int(4 * a)", "int(abs(b))"] : ["v * a", "b", "a + 9"];
      return `np.sum(np.${name}(${given.slice(0, least)}))`;
    }),
].map((expression) => `    return ${expression}`).concat([
  `    """Doc: with (odd text."""\n    from math import cos as c  # why\n    t = c(a)\n\n    t *= (b +\n  1)\n    return t`,
  "    if a > 1:\n        if b < 0: return 1\n        a = 10\n    elif a < 0:\n        return 2\n    else:\n        b += 5\n    return a * b",
  "    if a == 0:\n        return 0\n    else:\n        t = b / a\n    return t",
]);
const SOURCES = BODIES.map((body) => `import math\nimport numpy as np\ndef f(a, b: float, v) -> float:\n${body}`);

const RUN = `
import json, sys, numpy
sources, points, items = json.loads(sys.argv[1])
def results(source):
    scope = {}
    exec(source, scope)
    return [repr(float(scope["f"](float(a), float(b), numpy.array(items)))) for a, b in points]
print(json.dumps([results(source) for source in sources]))
`;

testWith({ python: "nexus" }, "every operator, function and statement gives what Python and numpy give", async () => {
  const expected: string[][] = JSON.parse(await runPython("nexus", RUN, [JSON.stringify([SOURCES, POINTS, LIST])]));
  SOURCES.forEach((source, index) => {
    const tree = parsePython(writePython(parsePythonFunction(source, ["a", "b", "v"])));
    POINTS.forEach(([a, b], point) => {
      const ours = evaluate(tree, (name) => ({ a, b, v: LIST })[name]!) as number;
      const theirs = Number(expected[index][point].replace("inf", "Infinity"));
      const near = Object.is(ours, theirs) ||
        Math.abs(ours - theirs) <= (source.includes("float32") ? 1e-6 : 1e-12) * Math.max(1, Math.abs(theirs));
      assert.ok(near, `${BODIES[index]} at ${a}, ${b}: ${ours}, not ${theirs}`);
    });
  });
});

Deno.test("anything else is refused by name", () => {
  const refused = {
    "return open('f')": '"open"',
    "import os\n return 1": '"os"',
    "return np.random.rand()": '"np.random.rand"',
    "return a.put(1)": '".put"',
    "return a.get()[0]": "indexing",
    "return np.sum(a, axis=0)": '"axis="',
    "return np.max(a, 0)": '"np.max" takes at most 1',
    "for x in a: pass": '"for"',
    "return (lambda: 1)()": '"lambda"',
    "return a ^ 2": '"^"',
    "return a << 2": '"<<"',
    "return b": '"b" is not defined',
    "return constructor(a)": '"constructor"',
    "print(a)\n return a": '"print"',
    "if a: return 1": "does not always return",
    [`${"a = a * a\n ".repeat(60)}return a`]: "more than 2000 parts",
    [`return ${"(".repeat(1e4)}`]: "nested",
  };
  for (const [body, named] of Object.entries(refused)) {
    const names = (thrown: unknown) => thrown instanceof ExpressionError && thrown.message.includes(named);
    assert.throws(() => parsePythonFunction(`def f(a):\n ${body}`, ["a"]), names, body.slice(0, 40));
  }
  assert.throws(() => parsePythonFunction("def f(a, b): return a", ["a"]), /arguments number 2, and its inputs 1/);
});

Deno.test("any tree is written as text that reads back as the same tree", () => {
  const { tree } = fc.letrec<{ tree: Expression }>((tie) => ({
    tree: fc.oneof(
      { maxDepth: 4 },
      fc.double({ min: 0, noNaN: true }).map((value): Expression => ({ kind: "number", value })),
      fc.constantFrom("a", "größe", "sum").map((name): Expression => ({ kind: "name", name })),
      ...[[...FUNCTIONS.keys()], ["add", "subtract", "divide", "power", "negative", "less"]].map((names) =>
        fc.constantFrom(...names).chain((name) => {
          const { least } = FUNCTIONS.get(name)!;
          return fc.array(tie("tree"), { minLength: least, maxLength: least })
            .map((args): Expression => ({ kind: "call", name, args }));
        })
      ),
    ),
  }));
  fc.assert(fc.property(tree, (tree) => assert.deepEqual(parsePython(writePython(tree)), tree)), SEEDED);
});

Deno.test("any text is either parsed or refused, and never crashes the parser", () => {
  const pieces = "a np . get ( ) [ ] , : = += ** - 1 if else elif return not \" ' # \\ def import from".split(" ");
  const text = fc.array(fc.constantFrom(...pieces, "\n", "\n ", "\n  "), { maxLength: 12 });
  fc.assert(
    fc.property(text, (words) => {
      try {
        evaluate(parsePythonFunction(`def f(a):\n ${words.join(" ")}\n return a`, ["a"]), () => 1);
      } catch (thrown) {
        if (!(thrown instanceof ExpressionError)) throw thrown;
      }
    }),
    { ...SEEDED, numRuns: 5000 },
  );
});
