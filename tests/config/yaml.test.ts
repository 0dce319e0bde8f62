import assert from "node:assert/strict";
import * as fc from "fast-check";
import { parse } from "npm:yaml@2.9.1";
import { InputError } from "../../src/spec/mod.ts";
import { pyYaml, yaml12 } from "../../src/storage/mod.ts";
import { testWith } from "../support/needs.ts";
import { runPython } from "../support/python.ts";
import { errorOf, errorsOf, loadText } from "./load_text.ts";

const PIECES = [
  ..."0011789._-+eE:",
  "0x",
  "0o",
  "0b",
  "F",
  "59",
  "e+",
  "inf",
  "NaN",
  "true",
  "Yes",
  "off",
  "null",
  "~",
  "y",
];

/** Near misses of numbers and booleans, each of which YAML takes for one plain scalar. */
const spellings = fc.string({ unit: fc.constantFrom(...PIECES), minLength: 1, maxLength: 5 })
  .filter((text) => !/:$|^-$|^---|^\.\.\./.test(text));

async function valueIn(text: string): Promise<unknown> {
  return (await loadText(text)).spec.components.get("a")!.params.value;
}

Deno.test("each dialect reads numbers and booleans by its own YAML's rules", async () => {
  const table: [spelling: string, native: unknown, tickit: unknown, bec?: unknown][] = [
    ["1.0e+9", 1e9, 1e9],
    ["1e9", 1e9, "1e9", 1e9],
    ["010", 10, 8],
    ["0x1F", 31, 31],
    ["1_000", "1_000", 1000],
    ["1:30", "1:30", 90],
    ["yes", "yes", true],
    ["Off", "Off", false],
    ["y", "y", "y"],
    ["TRUE", true, true],
    ["'true'", "true", "true"],
    ["!!float 1e3", 1000, 1000],
  ];
  for (const [spelling, native, tickit, bec = tickit] of table) {
    assert.equal(await valueIn(`devices: { a: { type: source, value: ${spelling} } }`), native, spelling);
    assert.equal(
      await valueIn(`- { type: tickit.devices.source.Source, name: a, inputs: {}, value: ${spelling} }`),
      tickit,
    );
    const entry = "deviceClass: SetableSignal, enabled: on, readoutPriority: baseline";
    assert.equal(await valueIn(`a: { ${entry}, deviceConfig: { value: ${spelling} } }`), bec, spelling);
  }
});

Deno.test("native scalars read as in the yaml library's YAML 1.2", async () => {
  await fc.assert(fc.property(spellings, (text) => assert.equal(yaml12(text), parse(text))), {
    seed: 1,
    numRuns: 3000,
  });
});

testWith({ python: "bec" }, "peers' scalars read as in PyYAML", async () => {
  const texts = await fc.sample(spellings, { seed: 1, numRuns: 4000 });
  const script = `
import json, sys, yaml
def read(text):
    try:
        value = yaml.safe_load(text)
    except ValueError:  # PyYAML takes 0x_ for a number, and then finds no digits.
        return text
    return {"number": json.dumps(value)} if type(value) in (int, float) else value
print(json.dumps([read(text) for text in sys.argv[1].split()]))`;
  const expected = JSON.parse(await runPython("bec", script, [texts.join(" ")]));
  texts.forEach((text, index) => {
    assert.equal(pyYaml(text), expected[index]?.number ? Number(expected[index].number) : expected[index], text);
  });
});

Deno.test("where only text will do, a number or a boolean is read as it was spelled", async () => {
  const { spec } = await loadText(`devices:
  007: { type: motor, units: 1.0, description: 1e3, tags: [true, 010] }
  b: { type: sink, inputs: { in: 007 } }`);
  const { params, description, tags } = spec.components.get("007")!;
  assert.deepEqual([params.units, description, tags], ["1.0", "1e3", ["true", "010"]]);
  assert.deepEqual(spec.wires[0].from, { component: "007", port: "position" });
});

Deno.test("anchors, merge keys, document markers and JSON with tabs are all read", async () => {
  const { spec } = await loadText([
    "---\ndevices:\n  a: &a { type: motor, velocity: 2, units: um }\n  b: { velocity: 3, <<: *a }\n...\n---\n",
    JSON.stringify({ devices: { c: { type: "motor", velocity: 4, units: "nm" } } }, null, "\t"),
  ]);
  const read = Array.from(spec.components.values(), ({ params }) => `${params.velocity} ${params.units}`);
  assert.deepEqual(read, ["2 um", "3 um", "4 nm"]);
});

Deno.test("text that is not plain YAML is refused at its line, with the cause", async () => {
  const table: [text: string, line: number, cause: RegExp][] = [
    ["", 1, /the file is empty/],
    ["hello", 1, /not a beamtwin, tickit or BEC file/],
    ["devices:\n\tx: { type: motor }", 2, /tabs/],
    ["```yaml\ndevices: {}\n```", 1, /Markdown fence/],
    ["devices:\n<<<<<<< ours\n  x: 1\n=======\n>>>>>>> theirs", 2, /merge conflict/],
    ["devices:\n\u00a0\u00a0x: { type: motor }", 2, /indented with no-break/],
    ["- name: a\n  \u2003type: b", 2, /indented with no-break/],
    ["devices:\n  x:\n    type:\u00a0motor\n    velocity: 1", 3, /no-break spaces/],
    ["seed: 1\n---\nseed: 2", 2, /second YAML document/],
    ["seed: 1\nseed: 2", 2, /"seed" is given twice, first on line 1/],
    ["seed: *other", 1, /no anchor/],
    ["seed: !!python/object/apply:os.getpid 1", 1, /never runs code/],
    [`seed: ${"[".repeat(450)}${"]".repeat(450)}`, 1, /nested/],
  ];
  for (const [text, line, cause] of table) {
    assert.match(await errorOf(text), cause);
    assert.equal((await errorsOf(text))[0].at?.line, line, text);
  }
});

Deno.test("aliases that multiply are refused before they are expanded", async () => {
  const levels = Array.from({ length: 40 }, (_, level) => `a${level + 1}: &a${level + 1} [*a${level}, *a${level}]`);
  assert.match(await errorOf(["a0: &a0 x", ...levels].join("\n")), /aliases expand to more than/);
});

Deno.test("a damaged file of any dialect loads or is refused with a place, and never crashes", async () => {
  const samples = [
    Deno.readTextFileSync(new URL("../../examples/demo.yaml", import.meta.url)),
    `- { type: tickit.devices.source.Source, name: a, inputs: {}, value: 1 }
- examples.devices.shutter.Shutter: { name: b, inputs: { flux: a:value }, default_position: 1 }`,
    `m: { deviceClass: SimPositioner, enabled: true, readoutPriority: baseline, deviceConfig: { limits: [0, 1] } }
c: { deviceClass: SimCamera, enabled: true, readoutPriority: async, deviceConfig: { sim_init: { model: gaussian, params: { amplitude: 1 } } } }
d: { deviceClass: SimMonitor, enabled: true, readoutPriority: async, deviceConfig: { sim_init: { model: LinearModel, params: { ref_motor: m } } } }
p: { deviceClass: StageCameraProxy, enabled: true, readoutPriority: async, deviceConfig: { c: { signal_name: image, ref_motors: [m, m] } } }`,
  ];
  const junk = fc.constantFrom("", "null", "[]", "{}", "[[1]]", "{ a: 1 }", "-1", "1e99", ".nan", "true", "__proto__");
  const edits = fc.array(fc.tuple(fc.nat(), junk), { minLength: 1, maxLength: 2 });
  await fc.assert(
    fc.asyncProperty(fc.constantFrom(...samples), edits, async (text, edits) => {
      for (const [pick, word] of edits) {
        const parts = [...text.matchAll(pick % 3 ? /[\w.+]+/g : /\{[^{}]*\}|\[[^[\]]*\]/g)];
        const { index, 0: { length } } = parts[pick % parts.length];
        text = text.slice(0, index) + word + text.slice(index + length);
      }
      try {
        await loadText(text);
      } catch (thrown) {
        if (!(thrown instanceof InputError) || thrown.problems.some(({ at }) => !at?.line)) throw thrown;
      }
    }),
    { seed: 1, numRuns: 600 },
  );
});
