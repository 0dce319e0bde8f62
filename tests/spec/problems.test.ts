import assert from "node:assert/strict";
import * as fc from "fast-check";
import { formatProblem, merged, nearest, sourced, splitAddress } from "../../src/spec/mod.ts";

Deno.test("a problem reads as its place and message, then its line, then its hint", () => {
  const at = { file: "a.yaml", line: 14, column: 3, text: "  x: 1" };
  assert.equal(
    formatProblem({ severity: "error", at, message: "wrong", hint: "Mend it." }),
    "a.yaml:14:3: wrong\n   14 |   x: 1\n  Mend it.",
  );
  assert.equal(formatProblem({ severity: "warning", at: { file: "a.yaml" }, message: "odd" }), "a.yaml: warning: odd");
});

Deno.test("a long line is cut around the column", () => {
  const at = { file: "a", line: 1, column: 5000, text: `${"a".repeat(4999)}HERE${"b".repeat(5000)}` };
  assert.match(formatProblem({ severity: "error", at, message: "" }), /\| …a{1,100}HEREb{1,100}…$/);
});

Deno.test("no text from a file can steer the terminal or add a line", async () => {
  const anyText = fc.string({ unit: fc.oneof(fc.string({ unit: "binary-ascii" }), fc.constantFrom("\u202e", "\x9b")) });
  await fc.assert(
    fc.property(anyText, (message) => !/[\p{Cc}\u202e]/u.test(formatProblem({ severity: "error", message }))),
    { seed: 1 },
  );
});

Deno.test("a slip of the fingers, of case or of the keyboard finds the name, and a stranger finds none", () => {
  const names = ["velocity", "limits", "update_period", "x", "y"];
  for (const slip of ["velocty", "veloctiy", "Velocity", "vel", "ｖｅｌｏｃｉｔｙ", "“velocity”"]) {
    assert.equal(nearest(slip, names), "velocity", slip);
  }
  assert.equal(nearest("updatePeriod", names), "update_period");
  for (const stranger of ["z", "colour", ""]) assert.equal(nearest(stranger, names), undefined);
});

Deno.test("mappings merge by key, null takes a key away, and a list is replaced", () => {
  const earlier = sourced({ a: { b: 1, c: 2 }, list: [1, 2], gone: 1 });
  assert.deepEqual(merged(earlier, sourced({ a: { c: 3 }, list: [9], gone: null })).value, {
    a: { b: 1, c: 3 },
    list: [9],
  });
});

Deno.test("an address splits after the longest name of a component", () => {
  const names = new Set(["stage", "stage.x"]);
  assert.deepEqual(splitAddress("stage.x", names), ["stage.x"]);
  assert.deepEqual(splitAddress("stage.x.params.c", names), ["stage.x", "params.c"]);
  assert.deepEqual(splitAddress("stage.y", names), ["stage", "y"]);
  assert.deepEqual(splitAddress("other.y", names), ["other", "y"]);
});
