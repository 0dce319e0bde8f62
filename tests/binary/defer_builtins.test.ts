import assert from "node:assert/strict";
import { deferBuiltins } from "../../scripts/binary/defer_builtins.ts";

const run = (code: string) => import(`data:text/javascript,${encodeURIComponent(code)}`);

Deno.test("code with deferred imports has none left, and gives the same results", async () => {
  const code = deferBuiltins(
    'import{join as j,extname}from"node:path";import $u from"node:util";export default[j("a","b"),extname("c.d"),$u.format("%d",1)]',
  );
  assert.doesNotMatch(code, /import/);
  assert.deepEqual((await run(code)).default, ["a/b", ".d", "1"]);
});

Deno.test("imports of classes and constants, and embedded source text, are left alone", () => {
  const code = 'import{Buffer as b}from"node:buffer";import{sep,join}from"node:path";import E from"node:events";' +
    "var page='import { join } from \"node:path\";'";
  assert.equal(deferBuiltins(code), code);
});
