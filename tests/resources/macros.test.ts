import assert from "node:assert/strict";
import * as fc from "fast-check";
import { showSpec, writeNative } from "../../src/config/mod.ts";
import { defineLoader, z } from "../../src/mod.ts";
import { prepareSpec } from "../../src/simulation/mod.ts";
import { beamtwin } from "../support/cli.ts";
import { scratch } from "../support/scratch.ts";
import { type Files, loadFiles, read, refusal } from "./read.ts";

const TABLE = "x,y\n0,1\n2,5\n";
const ROWS = [{ x: 0, y: 1 }, { x: 2, y: 5 }];

const valueOf = async (yaml: string, files: Files = {}): Promise<unknown> =>
  (await read<{ value: unknown }>({ "main.yaml": yaml, "t.csv": TABLE, ...files })).value;

Deno.test("a resource is found by its name or its path, in the current and the old spelling", async () => {
  const files = { "t.data": "x:y\n0:1\n2:5\n" };
  for (const definition of ["input: ./t.data, loader: csv", "path: t.data, format: csv"]) {
    const resources = `resources: [{ name: t, ${definition}, options: { delimiter: ":" } }]\n`;
    for (const use of ["{ $resource: t }", "./t.data", "{ $resource: ./t.data }"]) {
      assert.deepEqual(await valueOf(`${resources}value: ${use}`, files), ROWS);
    }
  }
  assert.deepEqual(await valueOf("value: ./t.csv"), ROWS);
  assert.deepEqual(await valueOf("value: .\\sub\\a.YML", { "sub/a.YML": "[../t.csv]" }), [ROWS]);
  assert.deepEqual(await valueOf("value: { $resource: ./t.csv, column: y }"), [1, 5]);
});

Deno.test("a resource may be another's input, and reshape it", async () => {
  const yaml = `resources:
  - { name: last, input: scaled, schema: { primaryKey: z } }
  - { name: scaled, input: raw, loader: table, options: { scale: { y: 10 }, offset: { y: 1 }, rename: { y: z } } }
  - { name: raw, input: ./t.csv }
value: { $resource: last }`;
  assert.deepEqual(await valueOf(yaml), [{ x: 0, z: 11 }, { x: 2, z: 51 }]);
});

Deno.test("a primary key must be a column that tells the rows apart, and a curve runs over it", async () => {
  const keyed = (key: string): string =>
    `resources: [{ input: ./t.csv, schema: { primaryKey: ${key} } }]\ndevices: { d: { type: monitor, curve: ./t.csv } }`;
  const { spec } = await loadFiles({ "a.yaml": keyed("y"), "t.csv": TABLE });
  assert.deepEqual((spec.components.get("d")!.params.curve as { name: string }[]).map(({ name }) => name), ["y", "x"]);
  assert.match(
    await refusal(loadFiles({ "a.yaml": keyed("z"), "t.csv": TABLE })),
    /^a.yaml:1:53: the table has no column "z"[^]*Columns: x, y\.$/,
  );
  assert.match(await refusal(loadFiles({ "a.yaml": keyed("x"), "t.csv": `${TABLE}0,3` })), /rows 1 and 3 .* same x, 0/);
});

Deno.test("$merge goes deep, the later wins, lists are replaced and null takes a key away", async () => {
  const files = { "a.json": '{"p": {"q": 1, "r": 2}, "list": [1, 2], "gone": 1}' };
  const later = "{ p: { r: 3 }, list: [4], gone: null }";
  const expected = { p: { q: 1, r: 3 }, list: [4] };
  assert.deepEqual(await valueOf(`value: { $merge: { source: ./a.json, with: ${later} } }`, files), expected);
  assert.deepEqual(await valueOf(`value: { $merge: [./a.json, ${later}, { s: 1 }] }`, files), { ...expected, s: 1 });
  const atTheTop = "resources: [{ name: t, input: ./a.json }]\n$merge: [./inner.yaml]\nouter: { $resource: t }";
  const inner = "resources: [{ name: t, input: ./b.json }]\ninner: { $resource: t }";
  const top = await read<Record<string, unknown>>({
    "m.yaml": atTheTop,
    "inner.yaml": inner,
    "a.json": "1",
    "b.json": "2",
  });
  assert.deepEqual([top.outer, top.inner], [1, 2]);
  assert.match(await refusal(valueOf("value: { $merge: { source: {} } }")), /takes "source" and "with"/);
});

Deno.test("a cycle is an error that shows its chain", async () => {
  const byFile = await refusal(read({ "a.yaml": "b: ./b.yaml", "b.yaml": "c: ./c.json", "c.json": '["./a.yaml"]' }));
  assert.match(byFile, /^c.json:1:2: the resources form a cycle: a.yaml → b.yaml → c.json → a.yaml$/m);
  assert.match(await refusal(valueOf("resources: [{ name: p, input: q }, { name: q, input: p }]")), /cycle: p → q → p/);
});

Deno.test("each resource is loaded once, by a plug-in's loader too", async () => {
  let loads = 0;
  const words = defineLoader({
    name: "words",
    extensions: ["wrd"],
    options: z.object({ mark: z.string().default(" ") }),
    load: (input, { mark }) => (loads++, input.text().split(mark)),
  });
  const count = defineLoader({ name: "count", load: async (input) => (await input.data() as unknown[]).length });
  const yaml =
    "resources: [{ input: ./a.WRD }, { name: n, input: ./a.WRD, loader: count }]\na: ./a.WRD\nb: ./sub/b.yaml\nn: { $resource: n }";
  const { a, b, n } = await read<Record<string, unknown>>({
    "m.yaml": yaml,
    "a.WRD": "\ufeffp q",
    "sub/b.yaml": "../a.WRD",
  }, { loaders: [words, count] });
  assert.deepEqual([a, b, n, loads], [["p", "q"], ["p", "q"], 2, 1]);
  const date = defineLoader({ name: "date", load: () => [new Date(0)] });
  assert.match(
    await refusal(read({ "a.date": "" }, { loaders: [date] })),
    /the loader date failed.*Date, which is not plain data/,
  );
});

Deno.test("mistakes in resources are all reported, each at its place", async () => {
  const message = await refusal(loadFiles({
    "a.yaml": `resources:
  - { name: curve, input: ./t.csv, options: { delimeter: ";" } }
  - { name: other, input: ./t.csv, loader: cvs }
  - { name: odd, input: ./t.xyz }
devices:
  a: { type: source, value: { $resource: curv } }
  b: { type: source, value: { $resorce: curve } }
  c: { type: source, value: ./missing.csv }
  d: { type: source, value: { $resource: ./t.csv, more: 1 } }`,
    "t.csv": TABLE,
    "t.xyz": TABLE,
  }));
  const expected = [
    /a.yaml:2:47: the loader csv has no key "delimeter"[^]*?Did you mean "delimiter"/,
    /a.yaml:3:44: there is no loader "cvs"[^]*?Did you mean "csv"/,
    /a.yaml:4:25: the name of t.xyz does not tell which loader/,
    /a.yaml:6:42: there is no resource "curv"[^]*?Did you mean "curve"/,
    /a.yaml:7:31: there is no macro \$resorce/,
    /a.yaml:8:29: cannot read missing.csv: No such file/,
    /a.yaml:9:51: "more" cannot stand beside \$resource/,
  ];
  for (const pattern of expected) assert.match(message, pattern);
});

Deno.test("a path stays text where text is meant", async () => {
  const { spec } = await loadFiles({
    "a.yaml": `parts:
  viewer: { params: { picture: null }, devices: { view: { type: stage-view, file: $picture } } }
devices:
  a: { type: source, value: { $literal: ./t.csv }, description: ./t.csv, units: ./t.csv }
  b: { type: source, value: ./run.sh }
  c: { type: stage-view, file: ./missing.png }
  d: { type: viewer, picture: ./t.csv }`,
    "t.csv": TABLE,
  }, { settings: ["c.file=./other.png"] });
  const params = (name: string): Record<string, unknown> => spec.components.get(name)!.params;
  assert.deepEqual([params("a").value, params("a").units, params("b").value], ["./t.csv", "./t.csv", "./run.sh"]);
  assert.match(`${params("c").file} ${params("d.view").file}`, /^\/.*\/other.png \/.*\/t.csv$/);
});

Deno.test("a config's devices may come from other files, and an overlay may replace a resource", async () => {
  using folder = scratch({
    "a.yaml":
      "resources: [{ name: v, input: ./missing.json }]\ndevices: { $merge: [./motors.yaml, { s: { type: source, value: { $resource: v } } }] }",
    "motors.yaml": "x: { type: motor, velocity: 3 }",
    "b.yaml": "resources: [{ name: v, input: ./v.json }]",
    "v.json": "7",
  });
  const { spec } = await prepareSpec([folder.join("a.yaml"), folder.join("b.yaml")], {});
  assert.deepEqual([spec.components.get("x")!.params.velocity, spec.components.get("s")!.params.value], [3, 7]);
});

Deno.test("JSON may have comments and trailing commas, and its faults have a place", async () => {
  assert.deepEqual(await read({ "a.json": '{\n\t"a": [1, "//",], // note\n\t/* b */ "b": 2,\n}' }), {
    a: [1, "//"],
    b: 2,
  });
  assert.match(await refusal(read({ "a.json": '{\n "a": [1 2]}' })), /^a.json:2:10: this is not valid JSON/);
  assert.match(await refusal(read({ "a.json": '{\n "a": 1,\n "b": yes}' })), /^a.json:3:7: this is not valid JSON/);
  assert.match(await refusal(read({ "a.json": '{"a": 1, "a": 2}' })), /"a" is given twice/);
  await fc.assert(
    fc.asyncProperty(fc.jsonValue({ stringUnit: "binary" }), async (value) => {
      const text = JSON.stringify({ $literal: value }, null, "\t");
      assert.deepEqual(await read({ "a.json": text }), JSON.parse(text).$literal);
    }),
    { seed: 9, numRuns: 200 },
  );
});

Deno.test("files that expand without bound, or nest too deep, are refused", async () => {
  const numbered = (count: number, text: (next: string) => string): Files =>
    Object.fromEntries(
      Array.from({ length: count }, (_, at) => [`${at}.yaml`, at < count - 1 ? text(`./${at + 1}.yaml`) : "1"]),
    );
  assert.match(
    await refusal(read(numbered(12, (next) => `[${Array(10).fill(next)}]`))),
    /expand to more than 2000000 values/,
  );
  assert.match(await refusal(read(numbered(120, (next) => next))), /nested more than 100 deep/);
  assert.match(await refusal(read({ "a.json": "[".repeat(1e6) + "]".repeat(1e6) })), /nested more than 400 deep/);
  assert.match(await refusal(read({ "a.json": `"${'\\"'.repeat(1e6)}` })), /not valid JSON/);
});

Deno.test("the stored config needs no other file, and stays small beside a large table", async () => {
  const table = `t (ms),y\n${Array.from({ length: 30_000 }, (_, row) => `${row},${row % 7}\n`).join("")}`;
  const { spec, types } = await loadFiles({
    "a.yaml": `devices:
  s: { type: source, series: ./t.csv }
  text: { type: source, value: { $literal: [./t.csv, { $resource: x }] } }
  x: { type: motor }
scans: [{ axes: { x: { $resource: ./t.csv, column: y } }, read: [s] }]`,
    "t.csv": table,
  });
  const text = writeNative(spec, types);
  assert.ok(text.length < table.length);
  const again = await prepareSpec([{ name: "stored", text }], {});
  assert.equal(JSON.stringify(showSpec(again.spec, types)), JSON.stringify(showSpec(spec, types)));
  assert.equal(writeNative(again.spec, types), text);
});

Deno.test("the resource verb shows a table or JSON, and takes loaders from plug-ins", async () => {
  using folder = scratch({
    "t.data": "x;long name\nmm;V\n1,5;20\n",
    "a.rev": "abc",
    "rev.ts":
      'import { defineLoader } from "beamtwin";\nexport default defineLoader({ name: "rev", load: (input) => [...input.text()].reverse() });',
  });
  const run = (...args: string[]) => beamtwin(["resource", ...args], { cwd: folder.path });
  const [table, json, unknown] = await Promise.all([
    run("t.data", "--loader", "csv"),
    run("a.rev", "--plugin", "rev.ts", "--json"),
    run("t.data"),
  ]);
  assert.equal(table.stdout, "  x  long name\n mm          V\n1.5         20\n\n1 row, 2 columns.\n");
  assert.deepEqual(JSON.parse(json.stdout), ["c", "b", "a"]);
  assert.deepEqual([unknown.code, /--loader/.test(unknown.stderr)], [2, true]);
});
