import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { checkoutPath } from "./support/checkout.ts";
import { importFault, importsOf, impuritiesOf, librariesWithSeveralVersions } from "./support/source_rules.ts";

function sources(folder: string): { file: string; source: string }[] {
  const files = readdirSync(checkoutPath(folder), { recursive: true, encoding: "utf8" })
    .filter((name) => name.endsWith(".ts"))
    .map((name) => `${folder}/${name.replaceAll("\\", "/")}`);
  assert.ok(files.length > 0, `${folder} has no source`);
  return files.map((file) => ({ file, source: Deno.readTextFileSync(checkoutPath(file)) }));
}

function importFaults({ file, source }: { file: string; source: string }): string[] {
  return importsOf(file, source).flatMap((found) => {
    const fault = importFault(file, found);
    return fault ? [`${file} imports ${found.specifier}: ${fault}`] : [];
  });
}

Deno.test("a folder imports only from the mod.ts of folders below it, and libraries by exact version", () => {
  assert.deepEqual(sources("src").flatMap(importFaults), []);
});

Deno.test("each library is imported at one version", () => {
  const imports = sources("src").flatMap(({ file, source }) => importsOf(file, source));
  assert.deepEqual(librariesWithSeveralVersions(imports), []);
});

Deno.test("the project turns on no unstable flag, since a project that imports it would not", () => {
  assert.doesNotMatch(Deno.readTextFileSync(checkoutPath("deno.json")), /"unstable"|--unstable/);
});

Deno.test("no device and nothing in the kernel reads the wall clock, sets a timer or draws unseeded numbers", () => {
  const uses = [...sources("src/devices"), ...sources("src/kernel")]
    .flatMap(({ file, source }) => impuritiesOf(file, source).map((use) => `${file}: ${use}`));
  assert.deepEqual(uses, []);
});

Deno.test("the import rules catch each kind of fault", () => {
  const faults: [string, RegExp][] = [
    [`import { a } from "../devices/mod.ts";`, /devices\/ is above kernel/],
    [`import type { A } from "../devices/mod.ts";`, /above/],
    [`export * from "../devices/mod.ts";`, /above/],
    [`export { a } from "../devices/mod.ts";`, /above/],
    [`await import("../devices/mod.ts");`, /above/],
    [`type A = import("../devices/mod.ts").A;`, /above/],
    [`await import(name);`, /computed/],
    [`import "../spec/units.ts";`, /through its mod.ts/],
    [`import "../mod.ts";`, /only cli/],
    [`import "../extras/mod.ts";`, /not in the list/],
    [`import "../../tests/support/cli.ts";`, /outside src/],
    [`import "../../wasm/pkg/core.js";`, /only numeric/],
    [`import "zod";`, /npm:name@/],
    [`import "npm:zod@^4.0.0";`, /npm:name@/],
    [`import "npm:zod@4";`, /npm:name@/],
    [`// é → µ\nimport a from "./a.wasm" with { type: "bytes" };`, /unstable/],
  ];
  for (const [source, fault] of faults) {
    assert.match(importFaults({ file: "src/kernel/a.ts", source }).join(), fault, source);
  }
  const twice = ["npm:@a/b@1.0.0/c", "npm:@a/b@1.0.1", "npm:d@1.0.0", "npm:d@1.0.0/e"];
  assert.deepEqual(librariesWithSeveralVersions(twice.map((specifier) => ({ specifier }))), ["@a/b"]);
});

Deno.test("the clock rule catches each kind of use, and passes over comments and fixed dates", () => {
  const uses = ["Date.now()", "new Date()", "Date()", "performance.now()", "globalThis.setTimeout(f)", "Math.random()"];
  for (const use of [...uses, `import "node:timers/promises"`]) {
    assert.equal(impuritiesOf("a.ts", `// é → µ\n${use};`).length, 1, use);
  }
  assert.deepEqual(impuritiesOf("a.ts", `// not Date.now()\nconst a = [new Date(0), "setTimeout"];`), []);
});
