import assert from "node:assert/strict";
import { importPlugin } from "../../src/cli/plugins/import_plugin.ts";
import { scratch } from "../support/scratch.ts";

const api = { token: {}, double: (x: number) => 2 * x };

Deno.test("a TypeScript plug-in and the files it imports get the program's own objects from beamtwin", async () => {
  using folder = scratch({
    "odd #name/plugin.ts": `export { token } from "beamtwin"; export { six } from "./lib/six.ts";`,
    "odd #name/lib/six.ts": `import { double } from "beamtwin"; enum N { three = 3 }
      export const six: number = double(N.three);`,
  });
  const exports = await importPlugin(folder.join("odd #name/plugin.ts"), api);
  assert.equal(exports.token, api.token);
  assert.equal(exports.six, 6);
});

Deno.test("a JavaScript plug-in is a module even inside a CommonJS package", async () => {
  using folder = scratch({
    "package.json": `{ "type": "commonjs" }`,
    "plugin.js": `import { double } from "beamtwin"; export default double(4);`,
  });
  assert.equal((await importPlugin(folder.join("plugin.js"), api)).default, 8);
});

Deno.test("an error in a plug-in points at its line of TypeScript", async () => {
  using folder = scratch({ "plugin.ts": `interface A {\n  a: number;\n}\nthrow new Error("no beam");` });
  await assert.rejects(importPlugin(folder.join("plugin.ts"), api), { stack: /no beam\n.*plugin\.ts:4:/ });
});
