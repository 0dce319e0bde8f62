import assert from "node:assert/strict";
import * as fc from "fast-check";
import { saveYmmsl, writeNative } from "../../src/config/mod.ts";
import { completeModel, settingsForYaml, yamlText } from "../../src/coupling/mod.ts";
import { prepareSpec } from "../../src/simulation/mod.ts";
import type { SettingValue, Spec } from "../../src/spec/mod.ts";
import { errorOf, loadText, refusalOf } from "../config/load_text.ts";
import { beamtwin } from "../support/cli.ts";
import { testWith } from "../support/needs.ts";
import { scratch } from "../support/scratch.ts";
import { askPeer } from "./peer.ts";

const [OLD, NEW] = ["ymmsl_version: v0.1\n", "ymmsl_version: v0.2\n"];

const wiresOf = ({ wires }: Spec) =>
  wires.map(({ from, to }) => `${from.component}.${from.port} ${to.component}.${to.port}`);

const PAIR = `${NEW}models:
  m:
    components:
      macro: { ports: { o_i: out, s: in }, description: "", implementation: p }
      micro: { ports: { f_init: in, o_f: out }, description: "", implementation: p }
    conduits:
      macro.out: micro.in
      micro.out: macro.in
programs:
  p: { executable: p }
`;

async function settingOf(spelling: string): Promise<SettingValue | undefined> {
  return (await loadText(`${NEW}settings:\n  x: ${spelling}\n`)).spec.workflow!.settings.get("x");
}

testWith({ python: "muscle" }, "a setting has the type and value that ymmsl gives it", async () => {
  const pieces = fc.array(fc.constantFrom(..."0 0 1 7 9 30 . e E - + _ : x b o".split(" ")), {
    minLength: 1,
    maxLength: 5,
  });
  const spellings = [
    ...(await fc.sample(pieces.map((all) => all.join("")), { seed: 1, numRuns: 1500 })).filter((one) =>
      !/:$|^-$/.test(one)
    ),
    ..."1 1.0 1e-3 yes on True FALSE 010 1_000 1:30 0o10 0x1e -.inf '1' 9007199254740993".split(" "),
    "!!float 1",
    "!!float 010",
    "!!str 1",
  ];
  const answers = await askPeer<[string, string] | null>("setting", spellings);
  const read = {
    int: BigInt,
    float: (text: string) => Number(text.replace("inf", "Infinity")),
    str: String,
    bool: (text: string) => text === "True",
  };
  for (const [index, answer] of answers.entries()) {
    if (answer) {
      assert.deepEqual([spellings[index], await settingOf(spellings[index])], [
        spellings[index],
        read[answer[0] as keyof typeof read](answer[1]),
      ]);
    }
  }
});

const float = fc.double();
const floats = fc.array(float, { minLength: 1 });
const int = fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n });
const text = fc.oneof(
  fc.string(),
  fc.stringMatching(/^[-+0-9.:_exo]{1,6}$/),
  fc.constantFrom("yes", "true", "null", "", "~", "2020-01-01", "a\nb\n", " a", "é\t"),
);
const setting = fc.oneof(
  float,
  int,
  text,
  fc.boolean(),
  floats,
  fc.array(int, { minLength: 1 }),
  fc.array(floats, { minLength: 1 }),
);

Deno.test("any setting survives being saved, as yMMSL and as a native file", async () => {
  using folder = scratch();
  await fc.assert(
    fc.asyncProperty(setting, async (value) => {
      const file = folder.write("a.ymmsl", NEW + yamlText({ settings: settingsForYaml([["a[1].x", value]]) }));
      const { spec, types } = await loadText(saveYmmsl([file]));
      assert.deepEqual(
        (await loadText(writeNative(spec, types))).spec.workflow!.settings,
        new Map([["a[1].x", value]]),
      );
    }),
    { seed: 1, numRuns: 300 },
  );
});

testWith({ python: "muscle" }, "ymmsl reads saved text as text", async () => {
  const texts = await fc.sample(text, { seed: 1, numRuns: 300 });
  const answers = await askPeer("setting", texts.map((one) => yamlText({ settings: { x: one } }).slice(15)));
  assert.deepEqual(answers, texts.map((one) => ["str", one]));
});

Deno.test("--set changes a setting, and a float stays one", async () => {
  const settings = ["dt=2", "settings.micro.n=3", "settings.w=[1.0, 2.0]", "name=7"];
  const { workflow } = (await loadText(`${PAIR}settings: { dt: 0.5, name: a }`, { settings })).spec;
  assert.deepEqual(Object.fromEntries(workflow!.settings), { dt: 2, name: "7", "micro.n": 3n, w: [1, 2] });
});

Deno.test("v0.1 files replace components, programs and conduits to the same port, also beside a v0.2 file", async () => {
  const { spec, warnings } = await loadText([
    `${OLD}model:\n  name: a\n  components: { x: p, y: p, z: p }\n  conduits:\n    x.o: y.i\n    x.o: z.i\nimplementations: { p: run }`,
    `${OLD}model: { name: b, components: { w: p, z: { implementation: p, multiplicity: 2 } }, conduits: { w.o: z.i } }`,
    `${OLD}resources: { x: { threads: 2 } }\nimplementations: { p: { executable: q, env: { A: 1.50 }, args: [010] } }`,
    `${NEW}resume: { "z[1]": /z.pack }`,
  ]);
  assert.deepEqual([wiresOf(spec), warnings, spec.workflow!.name], [["x.o y.i", "w.o z.i"], [], "b"]);
  const { resources, env, args, script } = spec.components.get("x")!.params;
  assert.deepEqual([resources, env, args, script], [{ threads: 2 }, { A: "1.50" }, ["010"], undefined]);
});

Deno.test("nested models are opened, with their conduits, filters and multiplicities joined", async () => {
  using folder = scratch({
    "lib/parts.ymmsl": `${NEW}models:
  inner:
    ports: { f_init: start, o_f: end }
    components:
      one: { ports: { f_init: in, o_i: out }, description: "", implementation: p, multiplicity: 3 }
      two: { ports: { f_init: in, o_f: out }, description: "", implementation: p }
      spare: { ports: { f_init: in }, description: "", optional: true }
    conduits: { start: [two.in, spare.in], two.out: [one.in, end] }
programs: { p: { executable: p } }`,
    "top.ymmsl": `${NEW}imports: [from lib.parts import implementation inner]
models:
  top:
    components:
      source: { ports: { o_i: out }, description: "", implementation: q }
      nest: { ports: { f_init: start }, description: "", implementation: inner, multiplicity: 2 }
    conduits: { source.out: last nest.start }
custom_implementations: { top.nest.two: q }
programs: { q: { executable: q } }`,
  });
  const { spec, warnings } = await prepareSpec([folder.join("top.ymmsl")], {});
  const shown = Array.from(
    spec.components,
    ([name, { params: p }]) => [name, p.implementation, p.multiplicity, p.filters],
  );
  assert.deepEqual(shown, [
    ["source", "q", [], undefined],
    ["nest.one", "lib.parts.p", [2, 3], undefined],
    ["nest.two", "q", [2], { in: ["last"] }],
  ]);
  assert.deepEqual([wiresOf(spec), warnings], [["nest.two.out nest.one.in", "source.out nest.two.in"], []]);
});

Deno.test("an inconsistent file is refused with the cause", async () => {
  const faults: [string, string, RegExp][] = [
    ["v0.2", "v0.3", /ymmsl_version must be v0.1 or v0.2/],
    ["macro.out: micro.in", "macro.out: mikro.in", /no component "mikro".*Did you mean "micro"/],
    ["macro.out: micro.in", "macro.in: micro.in", /cannot start at macro.in, which is an s port/],
    ["macro.out: micro.in", "macro.out: [micro.in, macro.in]", /macro.in already receives from macro.out/],
    ["macro.out: micro.in", "macro.out: pad last micro.in", /filters go in the order/],
    ["macro.out: micro.in", "macro.out: micro.in[2]", /must be COMPONENT.PORT/],
    ["micro.out: macro.in", "micro.out: last macro.in", /micro.out sends on the timeline "macro", but/],
    ["o_i: out, s: in", "o_f: out, f_init: in", /wait for each other before they start: macro → micro → macro/],
    ["o_i: out, s: in", "o_i: out, s: in, o_f: in", /two ports named in/],
    ["implementation: p }\n    c", "implementation: q }\n    c", /"q" is neither defined nor imported/],
    ["implementation: p }\n    c", "implementation: m }\n    c", /the model m holds itself/],
    ["implementation: p }\n    c", "implementation: p, multiplicity: 0 }\n    c", /multiplicity must be/],
    [
      "implementation: p }\n    c",
      "implementation: p, multiplicity: 9999999999 }\n    c",
      /more than 1000000 instances/,
    ],
    ["executable: p", "executable: p, script: q", /must not have both "script" and "executable"/],
    ["executable: p", "executabel: p", /Did you mean "executable"/],
    ["executable: p }", "executable: p, supported_settings: { dt: float } }\nsettings: { dt: 1 }", /Write 1\.0/],
    ["programs:", "settings: { a: [1, 2.5] }\nprograms:", /the setting a must be/],
    ["programs:", "resources: { m.micro: { mpi_processes: 2 } }\nprograms:", /started without MPI/],
    ["programs:", "resources: { m.micro: { nodes: 2 } }\nprograms:", /must ask for one kind/],
    ["programs:", "resume: { mikro: a.pack }\nprograms:", /Did you mean "micro"/],
    ["programs:", "custom_implementations: { m.meso: p }\nprograms:", /no such component/],
    ["programs:", "imports: [from a.b import implementation c]\nprograms:", /no a\/b\.ymmsl in.*YMMSL_PATH/],
  ];
  for (const [old, text, wanted] of faults) assert.match(await errorOf(PAIR.replace(old, text)), wanted);
  assert.match(await errorOf([PAIR, PAIR.split("programs")[0]]), /only one file may have models/);
});

Deno.test("a model that still lacks something loads with a warning, and does not run", async () => {
  const lacks: [string, RegExp][] = [
    [PAIR.split("programs")[0], /there is no program for macro, micro/],
    [PAIR.replace("executable: p", "executable: p, execution_model: OpenMPI"), /MPI needs/],
    [PAIR.replace("programs:", "  other: { components: {} }\nprograms:"), /several outermost models: m, other/],
  ];
  for (const [text, wanted] of lacks) {
    const { spec, warnings } = await loadText(text);
    assert.match(warnings[0].message, wanted);
    assert.match((await refusalOf(() => completeModel(spec))).message, wanted);
  }
  assert.equal(completeModel((await loadText(lacks[2][0], { model: "m" })).spec).members.size, 2);
});

Deno.test("two loops that exchange messages get a warning, unless their timelines are said to match", async () => {
  const beside = PAIR.replace("f_init: in, o_f: out", "s: in, o_i: out");
  assert.match((await loadText(beside)).warnings[0].hint!, /matching_timelines: \{ macro: micro \}/);
  assert.deepEqual(
    (await loadText(beside.replace("    conduits", "    matching_timelines: { macro: micro }\n    conduits"))).warnings,
    [],
  );
});

Deno.test("imports are found through YMMSL_PATH, and a file with no model is not run", async () => {
  using folder = scratch({
    "far/away/codes.ymmsl": `${NEW}programs: { p: { executable: p } }`,
    "m.ymmsl": `${PAIR.split("programs")[0]}imports: [from codes import implementation p]`,
  });
  const options = { cwd: folder.path, env: { YMMSL_PATH: "nowhere:far/away" } };
  const [shown, run] = await Promise.all([
    beamtwin(["show", "m.ymmsl", "--json"], options),
    beamtwin(["run", "far/away/codes.ymmsl"], options),
  ]);
  const { components, wires } = JSON.parse(shown.stdout);
  assert.deepEqual([components.micro.implementation, wires[0]], ["codes.p", { from: "micro.out", to: "macro.in" }]);
  assert.deepEqual([run.code, run.stderr.split("\n")[0]], [2, "beamtwin: there is no model to run"]);
});

Deno.test("a v0.1 conduit with a slot loads and is saved, but does not run", async () => {
  const text = `${OLD}model:
  name: m
  components: { a: { implementation: p, ports: { o_f: out } }, b: p }
  conduits:
    a.out[3]: b.in[0]
    a.out[1][2]: b.in[1]
implementations: { p: { executable: p } }`;
  const { spec, warnings } = await loadText(text);
  assert.deepEqual(wiresOf(spec), ["a.out b.in"]);
  assert.match(warnings[0].message, /^a\.out\[3\] names a slot/);
  assert.throws(() => completeModel(spec), /names a slot/);
  using folder = scratch({ "m.ymmsl": text });
  assert.match(saveYmmsl([folder.join("m.ymmsl")]), /a\.out\[3\]: b\.in\[0\]\n +a\.out\[1\]\[2\]: b\.in\[1\]\n/);
  assert.match(await errorOf(text.replace("a.out[3]", "a[3].out")), /must be COMPONENT.PORT/);
  assert.match(await errorOf(text.replace("a.out[3]", "a.end[3]")), /a has no port "end"/);
});

Deno.test("a component with a subscript loads, as in ymmsl, but is not run", async () => {
  const text = `${OLD}model: { name: m, components: { "a[1]": p } }\nimplementations: { p: { executable: p } }`;
  const { spec } = await loadText(text);
  assert.deepEqual([...spec.components.keys()], ["a[1]"]);
  assert.throws(() => completeModel(spec), /subscript .* in a\[1\]/);
});

Deno.test("a snapshot's path is saved as it was written, and resumed from the folder of its file", async () => {
  using folder = scratch({ "a.ymmsl": `${NEW}resume: { a: snapshots/a.pack }` });
  assert.match(saveYmmsl([folder.join("a.ymmsl")]), /a: snapshots\/a.pack\n/);
  const { spec } = await prepareSpec([folder.join("a.ymmsl")], {});
  assert.equal(spec.workflow!.resume.get("a"), folder.join("snapshots/a.pack"));
});

Deno.test("an infinite time in a checkpoint rule is one that is never reached", async () => {
  const rules = "{ at: [1.0, .inf, -.inf] }, { at: .inf }, { every: .inf, start: 2.0 }, { every: 1.0, start: .inf }";
  const { spec } = await loadText(`${OLD}checkpoints: { simulation_time: [${rules}] }`);
  assert.deepEqual(spec.checkpoints.simulationTime, [{ at: [1] }, { at: [] }, { at: [2] }, { at: [] }]);
});
