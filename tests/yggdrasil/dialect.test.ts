import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import * as fc from "fast-check";
import { showSpec, writeNative } from "../../src/config/mod.ts";
import { prepareSpec } from "../../src/simulation/mod.ts";
import { InputError } from "../../src/spec/mod.ts";
import { beamtwin } from "../support/cli.ts";
import { scratch } from "../support/scratch.ts";

async function load(text: string): ReturnType<typeof prepareSpec> {
  using folder = scratch({ "a.yml": text, "in.txt": "# mass\n# kg\n1\n" });
  const loaded = await prepareSpec([folder.join("a.yml")], {});
  const { spec, types } = loaded;
  const again = await prepareSpec([{ name: "shown.yaml", text: writeNative(spec, types) }], {});
  assert.deepEqual(showSpec(again.spec, types), showSpec(spec, types), "what `show` prints is another system");
  return loaded;
}

const wiresOf = async (text: string): Promise<string[]> =>
  (await load(text)).spec.wires.map(({ from, to }) => `${from.component}.${from.port} > ${to.component}.${to.port}`)
    .sort();

Deno.test("connections, old-style drivers and default files lower to the same wires", async () => {
  const expected = ["a.y > b.y", "b.z > out_txt.value", "in_txt.value > a.x"];
  const models =
    "models: [{ name: a, args: a.py, input: x, output: y }, { name: b, args: b.c, inputs: [y], outputs: z }]";
  assert.deepEqual(
    await wiresOf(
      `${models}\nconnections: [{ input_file: in.txt, to: x }, { from: y, to: "b:y" }, { input: z, output: out.txt }]`,
    ),
    expected,
  );
  assert.deepEqual(
    await wiresOf(`models:
  - name: a
    driver: PythonModelDriver
    args: a.py
    inputs: { name: x, driver: AsciiTableInputDriver, args: in.txt, as_array: yes }
    outputs: { name: y, driver: ZMQOutputDriver, args: pipe }
  - name: b
    driver: GCCModelDriver
    args: b.c
    inputs: { name: y, driver: InputDriver, args: pipe, commtype: rmq }
    outputs: { name: z, default_file: out.txt }`),
    expected,
  );
});

Deno.test("each mistake is told at its place, and an option that has no effect here is refused by name", async () => {
  const model = (keys: string, connection = ""): string =>
    `model: { name: m, args: m.py, ${keys} }\nconnections: [${connection}]`;
  const fed = (keys: string, channel = "x"): string =>
    model(`inputs: ${channel}`, `{ input: in.txt, output: x, ${keys} }`);
  const cases: [string, RegExp][] = [
    [model("inputs: x"), /a\.yml:1:\d+: m's input "x" is connected to nothing/],
    [model("outputs: y"), /m's output "y" is connected to nothing/],
    [model("language: pyton"), /unknown language "pyton"[^]*Did you mean "python"/],
    [model("compiler: gcc"), /m has no key "compiler"/],
    [model("copies: 0"), /a\.yml:1:\d+: m\.instances must be at least 1/],
    [model("is_server: true"), /m is a server without clients/],
    [model("client_of: s"), /there is no server "s"/],
    [model("timesync: m"), /there is no timesync model "m"/],
    [model("inputs: { name: x, default_value: 1, address: here }"), /"address" is not supported/],
    [model("inputs: { name: x, default_value: 1, commtype: smoke }"), /no comm type "smoke"/],
    [model("inputs: { name: x, default_value: 1, units: stone }"), /units must be a unit/],
    [
      model("inputs: x", "{ input: ./absent.txt, output: x }"),
      /a\.yml:2:\d+: the input file .*absent\.txt does not exist/,
    ],
    [
      model("outputs: total", "{ input: totl, output: out.txt }"),
      /"totl" is no model's output[^]*Did you mean "total"/,
    ],
    [model("copies: 1", "{ input: in.txt, output: out.txt }"), /cannot lead from a file to a file/],
    [fed("filetype: bam"), /the file type "bam" is not supported/],
    [fed("filetype: json, sheets: one"), /"sheets" is not supported for a json file/],
    [fed("filetype: json, append: true"), /"append" is not supported for reading a json file/],
    [fed("transform: shuffle"), /unknown kind "shuffle"/],
    [fed('transform: "open(%x%)"'), /the function "open" is not supported/],
    [fed("input_pattern: zip"), /input_pattern must be one of cycle/],
    [
      fed("filetype: table, transform: select_scalar", "{ name: x, units: hr }"),
      /m\.x takes hr, but .*in\.txt sends kg/,
    ],
    [fed("filetype: table, field_units: m"), /takes m, but .*in\.txt sends kg/],
    [
      model("inputs: { name: x, units: s }, outputs: { name: y, units: g }", "{ input: y, output: x }"),
      /m\.x takes s, but m\.y sends g/,
    ],
  ];
  for (const [text, expected] of cases) await assert.rejects(() => load(text), expected, text);
});

Deno.test("includes are followed once, Mustache is filled from the environment, and nothing is run", async () => {
  using folder = scratch({
    "a.yml":
      "include: [sub/b.yml]\nmodel:\n  name: {{NAME}}_model\n  args: [touch, ran, '{{ SIGN }}', '{{{SIGN}}}', 1.50, '{{#NAME}}on{{/NAME}}{{UNSET}}']",
    "sub/b.yml": "include: ../a.yml\nmodel: { name: b, language: matlab, args: b.m }",
  });
  const options = { cwd: folder.path, env: { NAME: "leaf", SIGN: "<" } };
  const { stdout, stderr } = await beamtwin(["show", "a.yml", "--json"], options);
  const { leaf_model, b } = JSON.parse(stdout).components;
  assert.deepEqual([leaf_model.args, b.working_dir], [["touch", "ran", "&lt;", "<", "1.50", "on"], folder.join("sub")]);
  assert.match(stderr, /a\.yml:4:\d+: warning: the environment variable UNSET is not set/);
  assert.match(stderr, /b\.yml:2:\d+: warning: b cannot be run: the language matlab/);
  assert.equal(existsSync(folder.join("ran")), false);
});

Deno.test("any value under any key is loaded or refused, and nothing else", async () => {
  const keys =
    ("name args language driver inputs outputs input output function is_server client_of timesync env vars type datatype " +
      "transform filter filetype default_file default_value synonyms interpolation aggregation field_names serializer items")
      .split(" ");
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      fc.constantFrom(null, true, 3, "", "x", "m:input", "m:output::a", "timesync", "table", "a.py:f"),
      fc.array(tie("value"), { maxLength: 2 }),
      fc.dictionary(fc.constantFrom(...keys), tie("value"), { maxKeys: 2 }),
    ),
  }));
  const entry = fc.dictionary(fc.constantFrom(...keys), value, { maxKeys: 2 });
  await fc.assert(
    fc.asyncProperty(
      entry,
      entry,
      fc.constantFrom("model", "channel", "connection", "sync"),
      async (first, second, place) => {
        const at = (wanted: string): object => place === wanted ? { ...first, ...second } : {};
        const text = JSON.stringify({
          models: [
            { name: "m", args: "m.py", inputs: { name: "x", default_value: 1, ...at("channel") }, ...at("model") },
            { name: "t", language: "timesync", ...at("sync") },
          ],
          connections: { input: "m:output", output: "out.txt", ...at("connection") },
        });
        try {
          await prepareSpec([{ name: "a.yml", text }], {});
        } catch (thrown) {
          if (!(thrown instanceof InputError)) throw thrown;
        }
      },
    ),
    { seed: 1, numRuns: 800 },
  );
});
