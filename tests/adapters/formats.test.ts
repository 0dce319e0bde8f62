import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import * as fc from "fast-check";
import { readNumber, writeNumber } from "../../src/adapters/tables/number_formats.ts";
import { pythonJson, pythonRepr } from "../../src/adapters/tables/python_text.ts";
import { floatText } from "../../src/spec/mod.ts";
import { type Field, type NumberFormat, parseTemplate } from "../../src/config/mod.ts";
import { testWith } from "../support/needs.ts";
import { runPython } from "../support/python.ts";
import { scratch } from "../support/scratch.ts";

const python = { python: "tickit" } as const;
const RUNS = { seed: 1, numRuns: 1000 };

const formatOf = (text: string): NumberFormat => (parseTemplate(`{x:${text}}`)[0] as Field).format!;

/** What Python's `expression` gives for each `case`. */
async function inPython(expression: string, cases: unknown[]): Promise<string[]> {
  using folder = scratch({ "cases.json": JSON.stringify(cases) });
  const script = `import json, struct, sys
print(json.dumps([${expression} for case in json.load(open(sys.argv[1], encoding="utf-8"))]))`;
  return JSON.parse(await runPython("tickit", script, [folder.join("cases.json")]));
}

// Eighths and thousandths make ties, where C and JavaScript round apart.
const number = fc.oneof(
  fc.double({ noNaN: true, noDefaultInfinity: true }),
  fc.integer({ min: -9999, max: 9999 }).map((count) => count / 8),
  fc.integer().map((count) => count / 1000),
  fc.integer({ min: -20, max: 25 }).map((exponent) => 10 ** exponent),
);
const spelled = (value: number): string => Object.is(value, -0) ? "-0" : String(value);

testWith(python, "numbers print as Python prints them", async () => {
  const numbers = [...await fc.sample(number, RUNS), NaN, Infinity, -Infinity, -0];
  assert.deepEqual(numbers.map(floatText), await inPython("repr(float(case))", numbers.map(spelled)));
});

testWith(python, "formats give the text that Python's give", async () => {
  const format = fc.tuple(
    fc.constantFrom("", "+"),
    fc.constantFrom("", "9", "012"),
    fc.constantFrom("f", ".0f", ".1f", ".2f", ".15f", "e", ".0e", ".2E", "g", ".0g", ".3g", ".12g", "d", "x", "X"),
  ).map((parts) => parts.join(""));
  const cases = await fc.sample(fc.tuple(number, format), { seed: 1, numRuns: 5000 });
  const expected = await inPython(
    'format(round(float(case[0])) if case[1][-1] in "dxX" else float(case[0]), case[1])',
    cases.map(([value, format]) => [spelled(value), format]),
  );
  cases.forEach(([value, format], index) =>
    assert.equal(writeNumber(value, formatOf(format)), expected[index], `${value} as ${format}`)
  );
});

testWith(python, "binary numbers are struct's bytes, and read back", async () => {
  const whole = (min: number, max: number): fc.Arbitrary<number> => fc.integer({ min, max });
  const kinds: [string, string, fc.Arbitrary<number>][] = [
    ["u8", ">B", whole(0, 255)],
    ["i8", ">b", whole(-128, 127)],
    ["u16", ">H", whole(0, 65535)],
    ["i16le", "<h", whole(-32768, 32767)],
    ["u32le", "<I", whole(0, 2 ** 32 - 1)],
    ["i32", ">i", fc.integer()],
    ["f32", ">f", fc.float({ noNaN: true })],
    ["f64le", "<d", number],
  ];
  const any = fc.oneof(...kinds.map(([name, code, values]) => values.map((value) => ({ name, code, value }))));
  const cases = await fc.sample(any, RUNS);
  const expected = await inPython(
    'struct.pack(case[0], (float if case[0][1] in "fd" else int)(case[1])).hex()',
    cases.map(({ code, value }) => [code, spelled(value)]),
  );
  cases.forEach(({ name, value }, index) => {
    const bytes = Buffer.from(expected[index], "hex").toString("latin1");
    assert.equal(writeNumber(value, formatOf(name)), bytes);
    assert.equal(readNumber(bytes, formatOf(name)), value);
  });
});

testWith(python, "JSON and lists are written as Python writes them", async () => {
  const plain = fc.oneof(fc.integer(), fc.integer().map((n) => n + 0.5), fc.boolean(), fc.constant(null));
  const values = await fc.sample(
    fc.dictionary(fc.string({ unit: "grapheme" }), fc.array(fc.oneof(plain, fc.string({ unit: "binary" })))),
    { seed: 1, numRuns: 200 },
  );
  assert.deepEqual(values.map(pythonJson), await inPython("json.dumps(case)", values));
  const lists = await fc.sample(fc.array(fc.oneof(plain, fc.string())), { seed: 1, numRuns: 500 });
  assert.deepEqual(lists.map((list) => pythonRepr(list, true)), await inPython("repr(case)", lists));
});

Deno.test("a template gives back the text and the fields that it was written from", async () => {
  const field = fc.record({
    name: fc.stringMatching(/^[\w.]{1,8}$/),
    key: fc.option(fc.stringMatching(/^[\w:]{1,5}$/), { nil: undefined }),
  });
  const text = fc.string({ unit: fc.constantFrom(..."a {}[]:é\n") });
  await fc.assert(
    fc.property(fc.array(fc.tuple(text, field)), (pieces) => {
      const written = pieces.map(([text, { name, key }]) =>
        `${text.replace(/[{}]/g, "$&$&")}{${name}${key ? `[${key}]` : ""}}`
      );
      const read = parseTemplate(written.join("")).map((piece) =>
        typeof piece === "string" ? piece : `<${piece.name}|${piece.key}>`
      );
      assert.equal(read.join(""), pieces.map(([text, { name, key }]) => `${text}<${name}|${key}>`).join(""));
    }),
    RUNS,
  );
  for (const bad of ["{", "a}", "{}", "{a:3}", "{a:u64}", "{a[}"]) assert.throws(() => parseTemplate(bad), SyntaxError);
});
